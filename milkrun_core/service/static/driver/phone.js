/** A driver's page: the next stop, what has changed, and the buttons that report back. */

import { button, fill, h } from "../common/dom.js";
import { pause, Refusal } from "../common/http.js";
import { count, dayName, sentence, Words } from "../common/words.js";
import { askDelay, askReason, contact, headline, particulars, signOf, timing } from "./cards.js";
import { answered, ask, drop, flush, queue, takeBack, waiting } from "./outbox.js";
import { forget, isFleeting, keepCopies, recall, remember } from "./storage.js";

/** @import {Duty, SheetLine, Pulse, Target} from "../common/types.js" */
/** @import {Press, Tap} from "./outbox.js" */

const POLL_SECONDS = 4;
const SETTLE_MS = 700;

/** @type {Duty | null} */
let duty = recall("sheet");
/** The service's last answer. @type {Pulse | null} */
let pulse = recall("pulse");
/** The question that is open. It is kept, so that news does not wipe what is being typed. @type {Element | null} */
let asking = null;
const page = { heard: false, trouble: "", gone: "", opened: "", next: "", settling: 0 };
const main = document.body.appendChild(h("main"));
let drawn = "";
let syncing = Promise.resolve();

/** @param {Partial<Target> | null} target */
const keyOf = (target) =>
  target?.stop ? JSON.stringify([target.stop, Boolean(target.drop), target.visit ?? 1]) : "";

/** This round's last report of a line among some taps. @param {Tap[]} taps @param {SheetLine} line */
function reportOf(taps, line) {
  const reports = taps.filter((tap) => tap.kind === "done" || tap.kind === "failed");
  const today = reports.filter((tap) => !tap.refusal && tap.cycle === duty?.cycle);
  return today.reverse().find((tap) => keyOf(tap) === keyOf(line.target));
}

/** A line as it stands with the taps that are still on the phone. @param {SheetLine} line @returns {SheetLine} */
function withTaps(line) {
  const tap = reportOf(waiting(), line);
  if (tap) {
    const status = `${tap.kind === "done" ? "done" : "not delivered"}, not sent yet`;
    return { ...line, state: tap.kind === "done" ? "reported" : "failed", status, warnings: [] };
  }
  const undone = waiting().some(
    (each) => each.kind === "undo" && each.cycle === duty?.cycle && keyOf(each) === keyOf(line.target),
  );
  if (undone && isOver(line)) return { ...line, state: "open", status: "taken back, not sent yet", when: "" };
  return line;
}

/** @param {SheetLine} line */
const isOver = (line) => line.state === "reported" || line.state === "failed";

/** Keeps the buttons off for a moment, so that a double tap, or one meant for the stop before, does nothing. */
function settle() {
  page.settling += 1;
  setTimeout(() => change({ settling: page.settling - 1 }), SETTLE_MS);
}

/** @param {Partial<typeof page>} changes */
function change(changes) {
  Object.assign(page, changes);
  render();
}

/** @param {() => void} action Puts something into the outbox. */
function send(action) {
  if (page.settling) return;
  action();
  asking = null;
  settle();
  change({ opened: "" });
  sync();
}

/** What reports on a line of the route that is shown now. @param {SheetLine} line */
function reporter(line) {
  const about = { ...line.target, cycle: duty?.cycle, date: duty?.date };
  return (/** @type {Press} */ press) => send(() => queue({ ...about, ...press, heard: pulse?.instant }));
}

/** @param {Element | null} question */
function pose(question) {
  asking = question;
  render();
  if (question) scrollTo(0, 0);
}

/** @param {Tap} tap */
function undo(tap) {
  send(() => {
    takeBack(tap);
    // The driver needs no telling that this stop is open again.
    const seen = recall("seen");
    for (const stop of seen?.routes[0]?.stops ?? []) {
      if (stop.id === tap.stop) stop.reported = null;
    }
    remember("seen", seen);
  });
}

/** The buttons of a line that is still to do. @param {SheetLine} line @param {boolean} inTurn */
function actions(line, inTurn) {
  const report = reporter(line);
  const [name, off] = [line.site?.name, { disabled: page.settling > 0 }];
  const [done, said] = {
    reload: ["Done, leaving the depot", `Reloaded at ${name}`],
    return: ["Done, I am back", `Back at ${name}`],
  }[/** @type {string} */ (line.kind)] ?? ["Done", `${name} is done`];
  const missed = line.action === "collect" ? "Not collected" : "Not delivered";
  const failed = (/** @type {string} */ reason) =>
    report({ kind: "failed", reason, label: `${missed} at ${name} (${reason})` });
  const late = (/** @type {number} */ minutes) =>
    report({ kind: "late", minutes, label: `${minutes} minutes late` });
  const cancel = () => pose(null);
  return [
    button(inTurn ? done : "Done out of turn", () => report({ kind: "done", label: said }), {
      ...off,
      class: inTurn && "primary",
    }),
    h(
      "div",
      "pair",
      line.kind === "stop" && button(missed, () => pose(askReason(line, failed, cancel)), off),
      button("Running late", () => pose(askDelay(line, late, cancel)), off),
    ),
  ];
}

/** The index of the line that is to be reported next, or -1. @param {SheetLine[]} lines @param {number} ahead */
function nextOf(lines, ahead) {
  const last = lines.map(isOver).lastIndexOf(true);
  const toDo = (/** @type {SheetLine} */ line, /** @type {number} */ index) =>
    line.state === "open" || (line.state === "presumed" && index >= ahead && index > last);
  return lines.findIndex((line, index) => line.target && toDo(line, index));
}

/** @param {SheetLine[]} lines @param {number} index @param {boolean} earth */
function nextCard(lines, index, earth) {
  const line = lines[index];
  if (lines.some((each) => each.kind === "breakdown")) {
    return h("section", "next", h("h2", "late", "Broken down"), h("p", "", "The dispatcher knows."));
  }
  if (!line)
    return h("section", "next", h("h2", "", lines.length > 0 ? "Nothing is left to do" : "No stops for now"));
  let from = index;
  while (from > 0 && !lines[from - 1].target) from -= 1;
  const before = lines.slice(from, index).filter((each) => !isOver(each));
  const first = before.map((each) => {
    const parts = [`${headline(each)} ${each.when}`, each.task, ...each.notes].filter(Boolean);
    return h("p", "doubt", `First: ${parts.map(sentence).join(" ")}`);
  });
  const stops = lines.filter((each) => each.number).length;
  return h(
    "section",
    "next",
    line.number && h("p", "quiet", `Stop ${line.number} of ${stops}`),
    first,
    h("h2", "", headline(line)),
    timing(line),
    line.state === "presumed" && h("p", "quiet", "Its time has passed, and it has not been reported."),
    particulars(line),
    contact(line.site, earth),
    actions(line, true),
  );
}

/** A line in the list. Tapping it only shows more. @param {SheetLine} line @param {string} key @param {boolean} isNext */
function row(line, key, isNext) {
  const opened = page.opened === key;
  const sign = signOf(line) || (line.state === "presumed" ? "?" : (line.number ?? ""));
  const tags = [
    line.mark && h("span", "tag tight", "changed"),
    ...line.warnings.map((warning) => h("span", "tag late", warning)),
  ];
  const label = h(
    "span",
    "spread",
    h("span", "", `${sign} ${headline(line)}`, tags),
    h(
      "span",
      line.state === "failed" ? "late" : "quiet",
      isOver(line) ? line.status : line.when,
      line.status && !isOver(line) && h("div", "", line.status),
    ),
  );
  const own = isOver(line) && reportOf([...answered(), ...waiting()], line);
  const more =
    opened &&
    h(
      "section",
      "more",
      !isOver(line) && timing(line),
      particulars(line),
      contact(line.site, Boolean(duty?.earth)),
      line.target && !isOver(line) && !isNext && actions(line, false),
      own && button("Take this back", () => undo(own), { disabled: page.settling > 0 }),
    );
  const toggle = button(label, () => change({ opened: opened ? "" : key }), { "aria-expanded": `${opened}` });
  return h("li", { "data-state": line.state }, toggle, more);
}

/** Whether the stop that a tap reported is to do again. @param {Tap} tap */
function isWithdrawn(tap) {
  // A reported return rightly becomes an open reload when the vehicle is given another trip.
  const lines = duty?.lines.filter((line) => line.kind !== "reload") ?? [];
  return lines.some((line) => reportOf([tap], line) && !isOver(line));
}

/** What became of the taps: those that were refused, and the last. */
function receipts() {
  const dated = (/** @type {Tap} */ tap) =>
    `${tap.label ?? "A tap"}${tap.date && tap.date !== duty?.date ? `, for ${dayName(tap.date)}` : ""}`;
  const refusals = answered()
    .filter((tap) => tap.refusal)
    .map((tap) => {
      const words = h("p", { role: "alert" }, `Not taken: ${dated(tap)}. ${sentence(tap.refusal ?? "")}`);
      const dismiss = () => {
        drop(tap);
        render();
      };
      return h("section", "problem", words, button("OK", dismiss));
    });
  const last = [...answered(), ...waiting()].pop();
  const unsent = waiting().length;
  if (!last || last.refusal || (!unsent && last.date !== duty?.date)) return refusals;
  if (!unsent && isWithdrawn(last)) {
    const words = `The dispatcher has taken back your report: ${dated(last)}.`;
    return [...refusals, h("section", "receipt doubt", h("p", { role: "status" }, words))];
  }
  const status = h(
    "p",
    { role: "status" },
    h("strong", "", unsent ? "Not sent yet. " : "Sent. "),
    `${dated(last)}.`,
    unsent > 1 && ` ${count(unsent, "tap")} are waiting.`,
    unsent > 0 && isFleeting("taps") && " Keep this page open.",
  );
  const back = last.kind !== "undo" && button("Take back", () => undo(last), { disabled: page.settling > 0 });
  return [...refusals, h("section", unsent ? "receipt doubt" : "receipt good", status, back)];
}

/** @param {Duty} shown */
function news(shown) {
  if (shown.changes.length === 0) return null;
  const acknowledge = () => {
    remember("seen", { cycle: shown.cycle, routes: shown.routes });
    if (duty === shown)
      keep({ ...shown, changes: [], lines: shown.lines.map((line) => ({ ...line, mark: "" })) });
    render();
  };
  const items = shown.changes.map((each) => h("li", "", `${each.name}: ${each.words}`));
  const title = h("h2", "", "Your route has changed");
  const seen = button("Got it", acknowledge, { disabled: page.settling > 0 });
  return h("section", { class: "news", role: "alert" }, title, h("ul", "", items), seen);
}

function signal() {
  if (page.heard) return null;
  const time = pulse && duty && new Words(pulse).time(pulse.now, Math.floor);
  const age = time && ` This is the route as it was at ${time} on ${dayName(pulse?.date ?? "")}.`;
  return h("p", { class: "doubt", role: "status" }, page.trouble || "Looking for the service.", age);
}

function render() {
  const lines = duty?.lines.map(withTaps) ?? [];
  const next = nextOf(lines, duty?.ahead ?? 0);
  const changes = JSON.stringify(duty?.changes);
  if (page.next !== keyOf(lines[next]?.target ?? null) + changes) {
    if (main.querySelector("button")) settle();
    page.next = keyOf(lines[next]?.target ?? null) + changes;
  }
  // Drawing the same again would take a button from under the thumb.
  const state = JSON.stringify([page, lines, duty?.date, waiting(), answered(), Boolean(asking)]);
  if (state === drawn || (asking?.isConnected && !page.gone)) return;
  drawn = state;
  if (page.gone) {
    fill(main, h("section", "next", h("h2", "", "This link has ended"), h("p", "", page.gone)));
  } else if (!duty) {
    fill(main, signal());
  } else {
    document.title = `${duty.vehicle} · ${duty.name}`;
    const header = h("header", "spread", h("h1", "", duty.vehicle), h("span", "", dayName(duty.date)));
    const rows = lines.map((line, index) =>
      row(line, keyOf(line.target) || `${line.kind} ${index}`, index === next),
    );
    const route = [news(duty), nextCard(lines, next, duty.earth), h("ol", "rows", rows)];
    fill(main, header, asking ?? [signal(), receipts(), route]);
  }
}

/** @param {Duty} fresh */
function keep(fresh) {
  duty = fresh;
  remember("sheet", fresh);
}

async function refresh() {
  /** @type {Pulse} */
  let answer = await ask("/route?brief=true");
  if (answer.stamp !== duty?.stamp) {
    const seen = recall("seen");
    /** @type {Duty} */
    const fresh = await ask("/route", seen ?? { routes: [] });
    // The driver may have acknowledged or taken back something meanwhile.
    if (JSON.stringify(seen) !== JSON.stringify(recall("seen"))) return refresh();
    if (fresh.changes.length === 0) {
      // The breaks stay as they were told, so that many small shifts add up to one that is announced.
      const breaks = seen?.cycle === fresh.cycle && seen.routes[0]?.breaks;
      const routes = fresh.routes.map((route) => ({ ...route, breaks: breaks || route.breaks }));
      remember("seen", { cycle: fresh.cycle, routes });
    } else if (JSON.stringify(fresh.changes) !== JSON.stringify(duty?.changes)) {
      navigator.vibrate?.(300);
    }
    keep(fresh);
    answer = { ...answer, instant: fresh.instant };
  }
  pulse = answer;
  remember("pulse", pulse);
}

async function exchange() {
  if (page.gone) return;
  try {
    await flush(refresh);
    await refresh();
    change({ heard: true });
  } catch (error) {
    const status = error instanceof Refusal ? error.status : 0;
    if (status === 404) {
      const lost = waiting().length > 0 ? ` ${count(waiting().length, "tap")} could not be sent.` : "";
      await forget().catch(() => {});
      change({
        gone: `Its day has been deleted, or the link is wrong. Ask the dispatcher for a new one.${lost}`,
      });
    } else {
      change({ heard: false, trouble: status ? "The service has a fault." : "There is no signal." });
    }
  }
}

function sync() {
  syncing = syncing.then(exchange);
  return syncing;
}

async function follow() {
  render();
  addEventListener("online", sync);
  addEventListener("visibilitychange", sync);
  await sync();
  if (!page.gone) keepCopies().catch(() => {});
  while (!page.gone) await pause(POLL_SECONDS).then(sync);
}

follow();
