/** Compares two states of a plan, for the dispatcher's answer. */

import { typical } from "./words.js";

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

/** The breaks on the leg to a route's stop of this index. @param {Route} route @param {number} leg @param {Words} words */
export function breaksOn(route, leg, words) {
  return route.breaks
    .filter((rest) => rest.leg === leg)
    .map((rest) => `Break of ${words.span(rest.duration)} at ${words.range(rest.start)}`);
}
