/** What may be reported of a vehicle: how late it is, where it really is, and that it has broken down. */

import { LEFT_AT } from "./fields.js";
import { isCall, stopName, takeBack, whichStop } from "./stops.js";

/** @import {RouteView, StopView} from "../common/types.js" */
/** @import {Action, Field, Option} from "./actions.js" */
/** @import {Session, Subject} from "./session.js" */

/** @param {Session} session @param {Subject} subject @returns {Action[]} */
export function forVehicle({ day }, { id: vehicle }) {
  const route = day.routes.find((each) => each.vehicle === vehicle);
  const breakdown = day.history.find(
    ({ event, report, cycle }) =>
      report && cycle === day.cycle && event.kind === "breakdown" && event.vehicle === vehicle,
  );
  if (route?.broken_down && breakdown) {
    const label = "Take back the breakdown";
    return [{ name: "retract", label, fields: [], event: () => takeBack(breakdown) }];
  }
  return [runningLate(vehicle, route), brokenDown(vehicle, route), ...(route ? whereabouts(route) : [])];
}

/** The stops of a route of which nothing has been reported. @param {RouteView} [route] */
const unreported = (route) =>
  route?.stops.filter((stop) => isCall(stop) && stop.reported === undefined) ?? [];

/**
 * Nothing is presumed of a tracked vehicle, so to place it further on says that it has missed some stops.
 * @param {RouteView | undefined} route @param {StopView} [reached] Without one, the vehicle is back.
 */
function missing(route, reached) {
  const stops = route?.tracked ? unreported(route) : [];
  const missed = stops.slice(0, reached && stops.indexOf(reached)).filter((stop) => stop.state === "open");
  if (!missed.length) return "";
  const others = missed.length > 1 ? ` and ${missed.length - 1} more` : "";
  return `, without serving ${stopName(missed[0])}${others}`;
}

/** What the board takes a vehicle to have done last. @param {RouteView} [route] */
function asPlanned(route) {
  const last = route?.stops.findLast((stop) => isCall(stop) && stop.state !== "open");
  if (!last) return "nothing done yet";
  return `${last.state === "presumed" ? "presumed" : "reported"} past ${stopName(last)}`;
}

/** The keys by which a delay says that the vehicle is still at its start, or has yet to serve a stop. @param {RouteView} [route] @returns {Option[]} */
function notYet(route) {
  const stops = unreported(route).map((stop) => ({
    label: `Not yet done at ${stopName(stop)}${missing(route, stop)}`,
    value: { before: stop.id, ...whichStop(stop) },
  }));
  if (!route?.stops.length || route.stops.some((stop) => stop.reported !== undefined)) return stops;
  return [{ label: `Still at ${route.start.name}`, value: { before: route.start.id, visit: 0 } }, ...stops];
}

/** @param {string} vehicle @param {RouteView} [route] @returns {Action} */
function runningLate(vehicle, route) {
  const options = [{ label: `As shown: ${asPlanned(route)}`, value: {} }, ...notYet(route)];
  return {
    name: "late",
    label: "Running late",
    fields: [
      { name: "by", label: "Minutes", type: "duration", value: 15 },
      { name: "where", label: "Where it is", options },
    ],
    event: ({ by, where }) => ({ kind: "delay", vehicle, by, ...where }),
  };
}

/** @param {string} vehicle @param {RouteView} [route] @returns {Action} */
function brokenDown(vehicle, route) {
  const stops = route?.stops.filter(isCall) ?? [];
  const lastReported = stops.findLastIndex((stop) => stop.reported !== undefined);
  const options = [
    { label: `As shown: ${asPlanned(route)}`, value: {} },
    ...(route && lastReported < 0 ? [{ label: "Nobody", value: { after: route.start.id, visit: 0 } }] : []),
    ...stops
      .slice(Math.max(0, lastReported))
      .map((stop) => ({ label: stopName(stop), value: { after: stop.id, ...whichStop(stop) } })),
  ];
  return {
    name: "breakdown",
    label: "Broken down",
    fields: [{ name: "served", label: "Last customer served", options }],
    event: ({ served }) => ({ kind: "breakdown", vehicle, ...served }),
  };
}

/** @param {RouteView} route @returns {Action[]} */
function whereabouts(route) {
  const { vehicle, end } = route;
  const left = (/** @type {StopView} */ stop) => ({
    label: `Has left ${stopName(stop)}${missing(route, stop)}`,
    value: { kind: "progress", customer: stop.id, ...whichStop(stop) },
  });
  const before = notYet(route).map(({ label, value }) => ({
    label,
    value: { kind: "delay", by: 0, ...value },
  }));
  /** @type {Option[]} */
  const options = before.splice(0, before.length - unreported(route).length);
  for (const [index, stop] of unreported(route).entries()) options.push(before[index], left(stop));
  if (end && route.returned === undefined) {
    const value = { kind: "progress", customer: end.id, visit: route.end_visit };
    options.push({ label: `Back at ${end.name}${missing(route)}`, value });
  }
  /** @type {Field[]} */
  const fields = [
    { name: "where", label: "It is", options },
    { ...LEFT_AT, label: "As of, if not just now" },
  ];
  const event = (/** @type {Record<string, any>} */ { where, at }) => ({ ...where, vehicle, at });
  return options.length ? [{ name: "where", label: "Where it really is", fields, event }] : [];
}
