/** The decisions taken, and the ways to correct them: undo, redo, and taking back one report. */

import { button, fill, h, problem } from "../common/dom.js";
import { call, Refusal } from "../common/http.js";
import { count } from "../common/words.js";
import { openDialog } from "./dialog.js";
import { list } from "./list.js";
import { takeBack } from "./stops.js";

/** @import {HistoryEntry} from "../common/types.js" */
/** @import {Panel} from "./panel.js" */
/** @import {Session, Subject} from "./session.js" */

/** @type {Record<HistoryEntry["outcome"], string>} */
const OUTCOMES = {
  absorbed: "routes kept",
  rerouted: "new routes",
  deferred: "from the next round",
  rejected: "refused",
  degraded: "orders lost",
};
/** @type {Subject} */
const CORRECTION = { kind: "history", id: "" };

/** @param {unknown} error */
const isStale = (error) => error instanceof Refusal && error.status === 412;

/** Asks before it undoes the last decision. A stray key only ever keeps it. @param {Session} session @param {HistoryEntry} last */
function confirmUndo(session, last) {
  const { revision } = session.day;
  const status = h("div");
  async function undo() {
    yes.disabled = true;
    try {
      await session.undo(revision);
      dialog.close();
    } catch (error) {
      fill(
        status,
        problem(isStale(error) ? "Something newer has just come in, so nothing was undone." : error),
      );
    }
    await session.refresh();
  }
  const yes = button("Undo it", undo);
  const keep = button("Keep it", () => dialog.close(), { class: "primary", autofocus: true });
  const dialog = openDialog(
    "Undo the last decision?",
    h("p", "", h("strong", "", `${session.words.time(last.at, Math.floor)} · ${last.phrase}`)),
    h("p", "quiet", "It is undone for every colleague and driver. You can redo it from the history."),
    status,
    h("div", "row", keep, yes),
  );
}

/** Brings back the very decision if nothing has happened since. Otherwise its event is asked anew. @param {Session} session @param {Panel} panel @param {HistoryEntry} entry */
export async function redo(session, panel, entry) {
  try {
    await call(`${session.path}/redo`, { number: entry.redo });
    await session.refresh();
  } catch {
    await session.refresh().catch(() => {}); // Asking will say what is wrong.
    // A colleague, or the first half of a double click, may have redone it.
    if (!session.day.history.some((each) => each.redo === entry.redo)) return;
    // A report keeps its id, by which its driver can take it back.
    const at = entry.fact ? entry.event.at : undefined;
    panel.ask(CORRECTION, { ...entry.event, kind: entry.event.kind, at }, entry.redo);
  }
}

/** @param {Session} session @param {Panel} panel @param {HistoryEntry} entry */
function item(session, panel, entry) {
  const { day, words } = session;
  const inForce = entry.state === "in force";
  const grave = ["rejected", "degraded"].includes(entry.outcome) || entry.risks || entry.taken_from.length;
  const notes = [
    entry.no_effect ? "changed nothing" : OUTCOMES[entry.outcome],
    entry.risks && count(entry.risks, "new risk"),
    entry.taken_from.length && `taken off ${entry.taken_from.join(" and ")}`,
    entry.again && "decided again",
    entry.reported_late && "reported late",
  ];
  const said = [...(inForce ? notes : [entry.state]), entry.cycle !== day.cycle && `round ${entry.cycle}`];
  const link = (/** @type {string} */ label, /** @type {() => unknown} */ onclick) =>
    day.pace !== "over" &&
    entry.cycle === day.cycle &&
    button(label, onclick, { class: "link", "aria-label": `${label}: ${entry.phrase}` });
  return h(
    "li",
    "entry",
    h("time", "quiet", words.time(entry.at, Math.floor)),
    h(
      "span",
      "",
      h(inForce ? "span" : "s", "", entry.phrase),
      h("small", inForce && grave ? "late" : "quiet", said.filter(Boolean).join(" · ")),
    ),
    entry.report !== null && link("Take back", () => panel.ask(CORRECTION, takeBack(entry))),
    entry.redo !== null && link("Redo", () => redo(session, panel, entry)),
  );
}

/** @param {Session} session @param {Panel} panel */
export function history(session, panel) {
  const { element, render } = list("History", () => {
    const { day } = session;
    const rows = day.history.map((entry) => item(session, panel, entry));
    const last = day.history.find((entry) => entry.state !== "undone" && !entry.again);
    const undo = button("Undo…", () => last && confirmUndo(session, last), {
      "data-key": "u",
      disabled: !last || day.pace === "over",
    });
    const empty = !rows.length && h("p", "quiet", "Nothing has changed since the plan was made.");
    return { head: [h("h2", "spread", "History", undo), empty], rows };
  });
  session.on(["day"], render);
  return element;
}
