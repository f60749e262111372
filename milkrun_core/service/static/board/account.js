/** Puts an answer into words. The planner has made the verdict: all is well only if it lists no risk. */

import { calls, shift } from "../common/changes.js";
import { h } from "../common/dom.js";
import { count, figure, sentence } from "../common/words.js";

/** @import {Child} from "../common/dom.js" */
/** @import {TrialAnswer, RiskView} from "../common/types.js" */
/** @import {Words} from "../common/words.js" */

const FIRST_ROWS = 6;

/** @param {TrialAnswer["entry"]["outcome"]} outcome */
const isMet = (outcome) => outcome !== "rejected" && outcome !== "deferred";

/** @param {TrialAnswer} answer */
export const isRefused = ({ entry }) => !isMet(entry.outcome);

/** The id of the customer who asks, if there is one. @param {TrialAnswer} answer */
const asker = ({ entry }) => (entry.fact ? null : (entry.event.customer?.id ?? entry.event.customer));

/** A heading and its rows, of which all but the first are folded away. @param {string} title @param {Child[]} rows @param {string} look */
function section(title, rows, look) {
  if (!rows.length) return [];
  const rest = rows.slice(FIRST_ROWS);
  return [
    h("h3", "", title),
    h("ul", look, rows.slice(0, FIRST_ROWS)),
    rest.length > 0 && h("details", "", h("summary", "quiet", `${rest.length} more`), h("ul", look, rest)),
  ];
}

/** @param {TrialAnswer} answer */
function verdict(answer) {
  const { entry, after, unmet } = answer;
  const worse = after.risks.some((risk) => risk.new) || unmet.length > 0;
  if (entry.outcome === "rejected") return { level: "late", headline: answer.proved ? "No" : "Probably not" };
  if (entry.outcome === "deferred") return { level: "tight", headline: "Not today, but from the next round" };
  if (worse)
    return { level: "late", headline: entry.fact ? "This puts the day at risk" : "Yes, but at a risk" };
  if (after.risks.length)
    return {
      level: "tight",
      headline: entry.fact ? "The day is still at risk" : "Yes, with the day still at risk",
    };
  if (!entry.fact) return { level: "good", headline: "Yes" };
  return {
    level: "good",
    headline: entry.outcome === "absorbed" ? "The routes still hold" : "The routes change",
  };
}

/** What the event itself comes to. @param {TrialAnswer} answer @param {Words} words */
function details(answer, words) {
  const { entry, after, reason } = answer;
  if (isRefused(answer)) return sentence(reason);
  const served = [...calls(after.routes).values()];
  const parts = served
    .filter(({ stop }) => stop.id === asker(answer) && stop.state === "open" && stop.role !== "fetch")
    .map(({ stop, route }) => `${route.vehicle} is there at ${words.range(stop.start)}.`);
  if (answer.today_only) parts.push("But it is for today only, as later rounds cannot take it.");
  if (entry.event.kind === "vehicle") {
    const { id } = entry.event.vehicle;
    const taken = served
      .filter(({ stop, route }) => route.vehicle === id && stop.role !== "fetch")
      .map(({ stop }) => stop.name);
    const fetched = served.filter(({ stop, route }) => route.vehicle === id && stop.role === "fetch").length;
    if (taken.length) parts.push(`${id} takes ${[...new Set(taken)].join(", ")}.`);
    if (fetched) parts.push(`${id} fetches the stranded goods of ${count(fetched, "customer")}.`);
    if (!taken.length && !fetched) parts.push(`${id} takes nothing for now.`);
  }
  if (entry.taken_from.length) parts.push(`The stop comes off ${entry.taken_from.join(" and ")}.`);
  for (const { phrase, outcome } of answer.again)
    parts.push(
      `Decided again: ${phrase}, and that is ${isMet(outcome) ? "now met today" : "still not met today"}.`,
    );
  if (entry.fact && !after.risks.length) parts.push("Nothing is at risk.");
  return parts.join(" ");
}

/** The other open stops that change their vehicle or their time. @param {TrialAnswer} answer @param {Words} words */
function touched(answer, words) {
  const old = calls(answer.before.routes);
  const [moved, shifted] = [/** @type {Child[]} */ ([]), /** @type {Child[]} */ ([])];
  for (const [key, { stop, route }] of calls(answer.after.routes)) {
    const was = old.get(key);
    if (stop.id === asker(answer) || stop.role === "fetch" || stop.state !== "open") continue;
    const moves = was?.route.vehicle !== route.vehicle;
    const verb = was ? "goes to" : "served by";
    const changes = [
      was && was.stop.state !== "open" && "open again",
      moves && `${stop.drop && !stop.role ? "fetched by" : verb} ${route.vehicle}`,
      was && shift(stop, was.stop, words, 1),
    ];
    const what = changes.filter(Boolean).join(", ");
    if (what)
      (moves ? moved : shifted).push(h("li", "spread", h("span", "", stop.name), h("span", "quiet", what)));
  }
  return [...moved, ...shifted];
}

/** @param {TrialAnswer} answer @param {Words} words */
function price({ before, after }, words) {
  const [was, is] = [words.km(before.routes), words.km(after.routes)];
  const km = was === null || is === null || words.costIn === "length" ? 0 : is - was;
  const length = Math.abs(km) >= 0.05 && ` · ${km > 0 ? "+" : "−"}${figure(Math.abs(km), 1)} km`;
  // An order that is lost must never read as a saving.
  const without = after.unserved.length > before.unserved.length && ", without those who are left out";
  return h("p", "price", words.price(after.cost - before.cost), length, without);
}

/** @param {TrialAnswer} answer */
function doubts(answer) {
  const { warning, presumed, unmet, before, after } = answer;
  const dropped =
    after.unserved.some(({ id }) => id === asker(answer)) &&
    [...calls(before.routes).values()].some(({ stop }) => stop.id === asker(answer));
  const lines = [
    sentence(warning),
    presumed.length > 0 &&
      `This takes ${presumed.join(", ")} as done, though nobody has reported that. If that is wrong, say where the vehicle really is.`,
    unmet.length > 0 && `What was agreed with ${unmet.join(", ")} no longer fits. Ring them.`,
    dropped && "If you record this, they are taken off their route. Close it to keep what was agreed before.",
  ];
  return lines.map((line) => (line ? h("p", "doubt", line) : null));
}

/** @param {TrialAnswer} answer @param {Words} words @returns {Child[]} */
export function account(answer, words) {
  const { level, headline } = verdict(answer);
  const { risks } = answer.after;
  const rows = (/** @type {RiskView[]} */ some) => some.map((risk) => h("li", "", risk.words));
  const [fresh, standing] = [risks.filter((risk) => risk.new), risks.filter((risk) => !risk.new)];
  const others = touched(answer, words);
  return [
    h("p", "quiet", answer.entry.phrase),
    h("p", `verdict ${level}`, headline),
    h("p", "", details(answer, words)),
    ...doubts(answer),
    ...section(`${count(fresh.length, "risk")} from this`, rows(fresh), "risks late"),
    ...section(`At risk already: ${standing.length}`, rows(standing), "risks tight"),
    (!isRefused(answer) || others.length > 0) && price(answer, words),
    ...section(`Also touched: ${others.length}`, others, "touched"),
    !isRefused(answer) && !others.length && !fresh.length && h("h3", "", "Nobody else is touched"),
  ];
}
