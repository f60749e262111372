/** Compares two states of a plan, for the dispatcher's answer, the driver's phone and the printed sheet. */

import { task, typical } from "./words.js";

/** @import {Route, Stop} from "./types.js" */
/** @import {Words} from "./words.js" */
/** @typedef {{stop: Stop, route: Route, index: number}} Call */

const NOTABLE_MINUTES = 5;

/** Whether a customer is served there. @param {Stop} stop */
export const serves = (stop) => !stop.pass && !stop.reload;

/** Every service in some routes, under a key that finds it again in a later plan. @param {Route[]} routes */
export function calls(routes) {
  /** @type {Map<string, Call>} */
  const found = new Map();
  for (const route of routes) {
    route.stops.forEach((stop, index) => {
      let key = JSON.stringify([stop.id, stop.role]);
      while (found.has(key)) key += "+"; // A split order is served more than once.
      if (serves(stop)) found.set(key, { stop, route, index });
    });
  }
  return found;
}

/** How much later a stop is than it was, in words; nothing if that is slight. @param {Stop} stop @param {Stop} was @param {Words} words */
export function shift(stop, was, words, minutes = NOTABLE_MINUTES) {
  const by = typical(stop.start) - typical(was.start);
  return Math.abs(by) < minutes * words.minute ? "" : `${words.span(by)} ${by > 0 ? "later" : "earlier"}`;
}

/** The longest subsequence that is still in its old order. @param {number[]} places */
function inOrder(places) {
  /** @type {number[][]} */
  const best = [];
  for (const place of places) {
    const longer = best.findIndex((run) => run[run.length - 1] > place);
    const length = longer < 0 ? best.length : longer;
    best[length] = [...(best[length - 1] ?? []), place];
  }
  return new Set(best.at(-1));
}

/**
 * What a driver must be told about their route: a mark for each changed stop, and the stops taken off.
 * @param {Route[]} before @param {Route[]} after @param {Words} words
 * @param {boolean} times Whether a mere change of time is marked.
 */
export function marks(before, after, words, times) {
  const [old, now] = [calls(before), calls(after)];
  const kept = inOrder([...now.keys()].flatMap((key) => old.get(key)?.index ?? []));
  /** @type {Map<Stop, string>} */
  const changed = new Map();
  for (const [key, { stop, index }] of now) {
    const was = old.get(key);
    const notes = was && [
      !kept.has(was.index) && `now stop ${index + 1}`,
      `${stop.point}` !== `${was.stop.point}` && "new address",
      `${stop.window}` !== `${was.stop.window}` && `open ${words.window(stop.window)}`,
      task(stop) !== task(was.stop) && `new quantity (was ${task(was.stop) || "none"})`,
      times && shift(stop, was.stop, words),
    ];
    const mark = notes ? notes.filter(Boolean).join(", ") : "new stop";
    if (mark) changed.set(stop, mark);
  }
  return { changed, removed: [...old].filter(([key]) => !now.has(key)).map(([, call]) => call.stop) };
}

/** The breaks on the leg to a route's stop of this index. @param {Route} route @param {number} leg @param {Words} words */
export function breaksOn(route, leg, words) {
  return route.breaks
    .filter((rest) => rest.leg === leg)
    .map((rest) => `Break of ${words.span(rest.duration)} at ${words.range(rest.start)}`);
}
