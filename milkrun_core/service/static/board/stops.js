/** How the board shows what is known of a stop, and how a report names one. */

/** @import {Call} from "../common/changes.js" */
/** @import {BoardDay, HistoryEntry, StopView} from "../common/types.js" */
/** @import {Words} from "../common/words.js" */

const TIGHT_MINUTES = 10;

/** The sign for each state of a stop. An open one has its number instead. */
export const SIGNS = { open: "", presumed: "?", reported: "✓", failed: "✕" };

/** Whether the vehicle calls there, rather than merely driving past. @param {StopView} stop */
export const isCall = (stop) => !stop.pass || stop.state === "failed";

/** @param {StopView} stop */
export const stopName = (stop) => (stop.reload ? `${stop.name} (reload)` : stop.name);

/** The keys that tell a stop from the vehicle's other calls at the same id. @param {StopView} stop */
export const whichStop = (stop) => ({ visit: stop.visit, drop: stop.drop });

/** The planner says what is at risk. `tight` only points out a small margin. @param {StopView} stop @param {Words} words @returns {"late" | "tight" | ""} */
export function level(stop, words) {
  if (stop.risks?.length || stop.state === "failed") return "late";
  const tight = Math.min(TIGHT_MINUTES * words.minute, words.clock.period / 50);
  return stop.state === "open" && (stop.buffer ?? Infinity) < tight ? "tight" : "";
}

/** The time of a stop: the one reported, or else the planned range. @param {StopView} stop @param {Words} words */
export function timeOf(stop, words) {
  return stop.reported === undefined
    ? words.range(stop.start)
    : `left ${words.time(stop.reported, Math.floor)}`;
}

/** What is known of a stop, or how much time an open one has to spare. @param {StopView} stop @param {Words} words */
export function stateOf(stop, words) {
  if (stop.state === "failed") return `not delivered: ${stop.failed}`;
  if (stop.state === "reported") return stop.pass ? "called, with no order to serve" : "reported done";
  if (stop.state === "presumed") return "presumed done, not reported";
  if (stop.risks?.includes("overdue")) return "overdue";
  if (stop.buffer !== undefined && stop.buffer < 0) return `up to ${words.span(stop.buffer, Math.ceil)} late`;
  if (stop.risks?.length) return "at risk";
  if (!stop.windows) return "open";
  return stop.buffer === undefined ? "open" : `${words.span(stop.buffer, Math.floor)} to spare`;
}

/** The entry of the history that reported a stop. @param {Call} call @param {BoardDay} day */
export function reportOf({ stop, route }, day) {
  if (stop.reported === undefined) return undefined;
  const gap = (/** @type {HistoryEntry} */ entry) => Math.abs(entry.at - (stop.reported ?? 0));
  const reports = day.history.filter(
    ({ report, cycle, event }) =>
      report &&
      cycle === day.cycle &&
      event.kind === (stop.state === "failed" ? "failed" : "progress") &&
      event.vehicle === route.vehicle &&
      event.customer === stop.id &&
      Boolean(event.drop) === Boolean(stop.drop),
  );
  return reports.sort((one, other) => gap(one) - gap(other))[0];
}

/** The event that says that a report was a mistake. @param {HistoryEntry} entry */
export const takeBack = (entry) => ({ kind: "retract", event: entry.report });
