/** The two lists at the side: what needs attention, worst first, and the decisions taken. */

import { calls } from "../common/changes.js";
import { button, fill, h, problem } from "../common/dom.js";
import { Refusal } from "../common/http.js";
import { sentence } from "../common/words.js";

/** @import {Entry, Stop} from "../common/types.js" */
/** @import {Words} from "../common/words.js" */
/** @import {Session, Subject} from "./session.js" */

const TIGHT_MINUTES = 10;
const FIRST_ROWS = 7;

/** @type {Record<Entry["outcome"], string>} */
const OUTCOMES = {
  absorbed: "routes kept",
  rerouted: "new routes",
  deferred: "from the next round",
  rejected: "refused",
  degraded: "orders lost",
};

/** @param {Stop} stop @param {Words} words @returns {"late" | "tight" | ""} */
export function risk(stop, words) {
  if (stop.late && !stop.within_grace) return "late";
  const tight = Math.min(TIGHT_MINUTES * words.minute, words.clock.period / 50);
  return (stop.buffer ?? Infinity) < tight ? "tight" : "";
}

/** @param {{buffer?: number}} stop @param {Words} words */
export function spare({ buffer = 0 }, words) {
  return buffer < 0
    ? `up to ${words.span(buffer, Math.ceil)} late`
    : `${words.span(buffer, Math.floor)} to spare`;
}

/** @param {Session} session */
function worries({ day, words }) {
  /** @type {(subject: Subject, name: string, level: string, tag: string, about: string) => any} */
  const row = (subject, name, level, tag, about) => ({ subject, name, level, tag, about });
  const customer = (/** @type {string} */ id) => /** @type {Subject} */ ({ kind: "customer", id });
  const risky = [...calls(day.routes).values()]
    .filter(
      ({ stop, route, index }) =>
        index >= route.done && (stop.late || stop.leave[3] >= day.now) && risk(stop, words),
    )
    .sort((one, other) => (one.stop.buffer ?? 0) - (other.stop.buffer ?? 0))
    .map(({ stop, route }) => {
      const about = [route.vehicle, words.range(stop.start), spare(stop, words), stop.late && stop.phone];
      const level = risk(stop, words);
      return row(
        customer(stop.id),
        stop.name,
        level,
        level === "late" ? "ring them" : "tight",
        about.filter(Boolean).join(" · "),
      );
    });
  const vehicles = day.routes
    .filter((route) => route.broken_down || route.late)
    .map((route) => {
      const [tag, about] = route.broken_down
        ? ["broken down", ""]
        : ["back late", `${words.range(route.return)} · ${spare(route, words)}`];
      return row({ kind: "vehicle", id: route.vehicle }, route.vehicle, "late", tag, about);
    });
  const left = day.unserved.map((each) =>
    row(
      customer(each.id),
      each.name,
      each.skipped ? "" : "late",
      each.skipped ? "skipped" : "not served",
      sentence(each.reason),
    ),
  );
  const rank = (/** @type {{level: string}} */ each) => ["late", "tight", ""].indexOf(each.level);
  return [...vehicles, ...left, ...risky].sort((one, other) => rank(one) - rank(other));
}

/** A section that shows its first rows until all are asked for. @param {string} label @param {() => [Node[], Node[]]} parts */
function list(label, parts) {
  const element = h("section", { "aria-label": label });
  let whole = false;
  function render() {
    const [head, rows] = parts();
    const focused = element.contains(document.activeElement) && document.activeElement?.textContent;
    const toggle = () => {
      whole = !whole;
      render();
    };
    const more =
      rows.length > FIRST_ROWS &&
      button(whole ? "Show fewer" : `Show all ${rows.length}`, toggle, { class: "link" });
    fill(element, head, h("ul", "rows", whole ? rows : rows.slice(0, FIRST_ROWS)), more);
    [...element.querySelectorAll("button")].find((each) => each.textContent === focused)?.focus();
  }
  render();
  return { element, render };
}

/** @param {Session} session */
export function attention(session) {
  const { element, render } = list("At risk", () => {
    const rows = worries(session).map(({ subject, name, level, tag, about }) => {
      const label = [
        h("span", "spread", h("strong", "", name), h("span", `tag ${level}`, tag)),
        h("span", "quiet", about),
      ];
      return h(
        "li",
        "",
        button(label, () => session.choose(subject)),
      );
    });
    const calm = rows.length
      ? []
      : [h("p", "good", "Everyone is served, with time to spare even on a slow day.")];
    return [[h("h2", "", "At risk"), ...calm], rows];
  });
  session.on(["day", "time"], render);
  return element;
}

/** @param {Session} session */
export function history(session) {
  const status = h("div");
  async function undo() {
    try {
      await session.send("undo", {}, session.day.revision);
      fill(status);
    } catch (error) {
      const stale = error instanceof Refusal && error.status === 412;
      fill(status, problem(stale ? "Something newer has just come in, so nothing was undone." : error));
    }
    await session.refresh();
  }
  const { element, render } = list("History", () => {
    const { day, words } = session;
    const rows = day.history.map((entry) => {
      const level = ["rejected", "degraded"].includes(entry.outcome) || entry.toRing ? "late" : "";
      const notes = [
        OUTCOMES[entry.outcome],
        entry.toRing && `${entry.toRing} to ring`,
        entry.reportedLate && "reported late",
        entry.cycle !== day.cycle && `round ${entry.cycle}`,
      ];
      const what = h(
        "span",
        { title: sentence(entry.reason) },
        entry.phrase,
        h("small", level || "quiet", notes.filter(Boolean).join(" · ")),
      );
      return h("li", "entry", h("time", "quiet", words.time(entry.at, Math.floor)), what);
    });
    const title = day.history.length > 0 && `Take back: ${day.history[0].phrase} (u)`;
    const back = button("Undo", undo, { "data-key": "u", disabled: !title, title });
    const empty = rows.length ? [] : [h("p", "quiet", "Nothing has changed since the plan was made.")];
    return [[h("h2", "spread", "History", back), status, ...empty], rows];
  });
  session.on(["day"], render);
  return element;
}
