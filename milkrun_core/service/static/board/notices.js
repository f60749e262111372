/** The strip below the header, for what everyone who looks at the board must know first. */

import { button, fill, h } from "../common/dom.js";
import { count, dayName } from "../common/words.js";
import { redo } from "./history.js";

/** @import {Panel} from "./panel.js" */
/** @import {Session} from "./session.js" */

/** @param {Session} session @param {Panel} panel */
export function notices(session, panel) {
  const element = h("div", { class: "notices", role: "status" });
  const link = (/** @type {string} */ round, /** @type {string} */ label) =>
    h("a", { href: `#${session.id}/${round}` }, label);

  function render() {
    const { day, words } = session;
    const lines = [];
    if (day.pace === "over") {
      const next = day.cycle + 1 < day.running && link(`${day.cycle + 1}`, "The round after");
      lines.push([
        `${dayName(day.date)} is over. This is how it was run.`,
        next,
        link("today", day.running > day.cycle ? "Today’s round" : "Go on with it"),
      ]);
    }
    if (day.ahead) {
      const [cycle, time] = day.ahead;
      const when = words.time(time) + (cycle === day.cycle ? "" : ` in round ${cycle}`);
      lines.push([
        `The last decision is dated ${when}, ahead of the clock. The day is shown and decided as of then.`,
      ]);
    }
    if (day.clock_change && day.pace !== "over") {
      const [at, by] = day.clock_change;
      const [way, effect] = by > 0 ? ["forward", "later"] : ["back", "earlier"];
      lines.push([
        `The clocks go ${way} at ${words.time(at)}, and the plan does not allow for that. A vehicle that is under way then may be ${words.span(by)} ${effect} than planned.`,
      ]);
    }
    const undone = day.history.find((entry) => entry.redo !== null && entry.redo === day.just_undone);
    if (undone) lines.push([`Undone: ${undone.phrase}.`, button("Redo", () => redo(session, panel, undone))]);
    fill(
      element,
      lines.map((line) => h("p", "", line)),
    );
  }
  session.on(["day"], render);
  render();
  return element;
}

/** What is in doubt, or was assumed, about the day's orders. It never changes. @param {Session} session */
export function reading({ day: { questions, notes } }) {
  const fold = (/** @type {string} */ title, /** @type {string} */ look, /** @type {string[]} */ lines) =>
    lines.length > 0 &&
    h(
      "details",
      "",
      h("summary", look, title),
      lines.map((line) => h("p", "", line)),
    );
  return h(
    "section",
    { "aria-label": "How the orders were read" },
    fold(`${count(questions.length, "open question")} about the orders`, "tight", questions),
    fold(`${count(notes.length, "note")} on how the orders were read`, "quiet", notes),
  );
}
