/** What a dispatcher can ask about a customer, a vehicle or the day, and the event that each makes. */

import { serves } from "../common/changes.js";
import { newId } from "../common/http.js";

/** @import {DayEvent} from "../common/types.js" */
/** @import {Session, Subject} from "./session.js" */
/**
 * @typedef {object} Field
 * @property {string} name
 * @property {string} label
 * @property {"text" | "number" | "time" | "load" | "position" | "check"} [type]
 * @property {string | number} [value]
 * @property {[string, string][]} [options] Values and their labels.
 * @property {boolean} [optional]
 */
/**
 * @typedef {object} Action
 * @property {string} label
 * @property {Field[]} fields
 * @property {(values: Record<string, any>) => DayEvent} event
 * @property {boolean} [slots] Whether to list the windows that could be promised.
 */

/** @type {Field} */
const LASTING = { name: "lasting", label: "On later days too", type: "check" };
/** @type {Field} */
const POSITION = { name: "position", label: "Where", type: "position" };

/** @param {string[]} names @returns {[string, string][]} */
const named = (names) => names.map((name) => [name, name]);

/** @param {Session} session @param {Subject} subject @returns {Action[]} */
function forCustomer(session, { id: customer, drop }) {
  const { day, words } = session;
  const visits = session.chosenCalls(day);
  const call = visits.find((each) =>
    drop === undefined ? !each.stop.role : Boolean(each.stop.drop) === drop,
  );
  const [stop, vehicle] = [call?.stop, call?.route.vehicle];
  const end = stop?.role === "far end" ? { drop: true } : {};
  const request = (/** @type {string} */ kind, /** @type {any} */ { lasting }) => ({
    kind,
    customer,
    once: !lasting,
  });
  const hours =
    stop && words.window(stop.window) !== "any time" ? stop.window?.map((time) => words.time(time)) : [];
  const total = (/** @type {"quantity" | "pickup"} */ key) =>
    visits
      .filter((each) => !each.stop.role)
      .reduce(
        (sum, each) => each.stop[key]?.map((amount, index) => amount + (sum[index] ?? 0)) ?? sum,
        /** @type {number[]} */ ([]),
      )
      .join(" / ");
  const ship = visits.some((each) => each.stop.role === "far end");
  /** @type {Field[]} */
  const goods = [
    { name: "demand", label: "Deliver", type: "load", value: total("quantity") },
    { name: "pickup", label: "Collect", type: "load", value: total("pickup"), optional: true },
  ];
  const vehicles = day.fleet
    .map((each) => each.id)
    .sort((one, other) => Number(one === vehicle) - Number(other === vehicle));
  /** @type {Action[]} */
  const always = [
    {
      label: "Another time",
      fields: [
        { name: "from", label: "From", type: "time", value: hours?.[0] },
        { name: "to", label: "To", type: "time", value: hours?.[1] },
        LASTING,
      ],
      event: (values) => ({ ...request("window", values), ...end, window: [values.from, values.to] }),
      slots: !stop?.role,
    },
    {
      label: "Another quantity",
      fields: [...goods.slice(Number(ship)), LASTING],
      event: (values) => ({ ...request("demand", values), demand: values.demand, pickup: values.pickup }),
    },
    {
      label: "Another address",
      fields: [POSITION, LASTING],
      event: (values) => ({ ...request("relocate", values), ...end, ...values.position }),
    },
    { label: "Cancel", fields: [LASTING], event: (values) => request("cancel", values) },
    {
      label: "Move to…",
      fields: [
        { name: "vehicle", label: "Vehicle", options: named(vehicles) },
        { name: "position", label: "As stop number", type: "number", optional: true },
      ],
      event: (values) => ({ kind: "move", customer, ...values }),
    },
  ];
  if (!stop) return always;
  return [
    ...always,
    {
      label: stop.pinned ? "Unpin" : "Pin to its vehicle",
      fields: [],
      event: () => ({ kind: stop.pinned ? "unpin" : "pin", customer }),
    },
    {
      label: "Done just now",
      fields: [],
      event: () => ({ kind: "progress", vehicle, customer, drop: stop.drop }),
    },
  ];
}

/** @param {Session} session @param {Subject} subject @returns {Action[]} */
function forVehicle({ day, words }, { id: vehicle }) {
  const stops =
    day.routes
      .find((route) => route.vehicle === vehicle)
      ?.stops.filter((stop) => serves(stop) && !stop.drop) ?? [];
  /** @type {[string, string][]} */
  const served = [
    ["", "as planned"],
    ...stops.map((stop) => /** @type {[string, string]} */ ([stop.id, stop.name])),
  ];
  return [
    {
      label: "Running late",
      fields: [{ name: "minutes", label: "Minutes", type: "number", value: 15 }],
      event: ({ minutes }) => ({ kind: "delay", vehicle, by: minutes * words.minute }),
    },
    {
      label: "Broken down",
      fields: [{ name: "after", label: "Last customer served", options: served, optional: true }],
      event: ({ after }) => ({ kind: "breakdown", vehicle, after }),
    },
  ];
}

/** @param {Session} session @returns {Action[]} */
function forOther(session) {
  const { day, words } = session;
  const customers = session.customers();
  const sites = [
    ...day.bases,
    ...[...customers.values()].sort((one, other) => one.name.localeCompare(other.name)),
  ];
  const places = sites.map((site) => /** @type {[string, string]} */ ([site.id, site.name]));
  const orderId = `new-${newId().slice(0, 5)}`;
  const capacity = day.fleet[0]?.capacity?.join(" / ");
  const spares = day.fleet.filter((each) => each.id.startsWith("spare")).length;
  return [
    {
      label: "A new order",
      fields: [
        { name: "name", label: "Name" },
        POSITION,
        { name: "demand", label: "Deliver", type: "load", optional: true },
        { name: "pickup", label: "Collect", type: "load", optional: true },
        { name: "minutes", label: "Minutes there", type: "number", value: 5 },
        { name: "from", label: "From", type: "time", optional: true },
        { name: "to", label: "To", type: "time", optional: true },
        { name: "note", label: "Note", optional: true },
        LASTING,
      ],
      event: ({ position, minutes, from, to, lasting, ...rest }) => {
        const window = (from ?? to) === undefined ? undefined : [from ?? 0, to ?? day.clock.period];
        return {
          kind: "order",
          once: !lasting,
          customer: { id: orderId, ...rest, ...position, service: minutes * words.minute, window },
        };
      },
    },
    {
      label: "Traffic",
      fields: [
        { name: "slower", label: "Per cent slower than normal", type: "number", value: 25 },
        { name: "near", label: "Around", options: [["", "everywhere"], ...places], optional: true },
      ],
      event: ({ slower, near }) => ({ kind: "traffic", factor: 1 + slower / 100, places: near && [near] }),
    },
    {
      label: "A closed road",
      fields: [
        { name: "one", label: "Between", options: places },
        { name: "other", label: "And", options: places },
        { name: "until", label: "Until", type: "time" },
      ],
      event: ({ one, other, until }) => ({ kind: "closed", places: [one, other], until }),
    },
    {
      label: "A spare vehicle",
      fields: [
        { name: "id", label: "Name", value: `spare-${spares + 1}` },
        { name: "capacity", label: "Holds", type: "load", value: capacity, optional: true },
      ],
      event: (vehicle) => ({ kind: "vehicle", vehicle }),
    },
  ];
}

/** @param {Session} session @param {Subject} subject */
export function actionsFor(session, subject) {
  return { customer: forCustomer, vehicle: forVehicle, other: forOther }[subject.kind](session, subject);
}
