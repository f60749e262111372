/** What a customer may ask for, and what may be reported of a call there. */

import { LASTING, LEFT_AT, loadText, POSITION, windowField } from "./fields.js";
import { reportOf, takeBack, whichStop } from "./stops.js";

/** @import {Call} from "../common/changes.js" */
/** @import {UnservedView} from "../common/types.js" */
/** @import {Action, Field} from "./actions.js" */
/** @import {Session, Subject} from "./session.js" */

/** @param {Session} session @param {Subject} subject @returns {Action[]} */
export function forCustomer(session, subject) {
  const visits = session.visitsTo(subject.id);
  const atThisEnd = visits.filter(({ stop }) =>
    subject.drop === undefined ? !stop.role : Boolean(stop.drop) === subject.drop,
  );
  // A request is about the customer's own door, unless the far end of its shipment was chosen.
  const role = atThisEnd.some(({ stop }) => stop.role === "far end") ? "far end" : "";
  const call = visits.find(({ stop }) => stop.role === role && !stop.pass);
  const left = session.day.unserved.find(({ id }) => id === subject.id);
  const time = anotherTime(session, subject.id, call, left);
  return [
    hasFailed(atThisEnd) ? { ...time, label: "Try again" } : time,
    anotherQuantity(subject.id, visits, left),
    anotherAddress(session, subject.id, call),
    { name: "cancel", label: "Cancel", fields: [LASTING], event: request("cancel", subject.id) },
    move(session, subject.id, call),
    ...(call ? [pin(call)] : []),
    ...reports(session, subject.id, visits, atThisEnd),
    ...corrections(session, atThisEnd),
    ...(call?.stop.state === "open" ? [promise(subject.id)] : []),
  ];
}

/** Whether the last call was in vain, and no other is planned. @param {Call[]} calls */
const hasFailed = (calls) => calls.length > 0 && calls.every(({ stop }) => stop.state === "failed");

/** A request is for today unless the dispatcher says otherwise. @param {string} kind @param {string} customer @param {Call} [call] */
function request(kind, customer, call) {
  const end = call?.stop.role === "far end" ? { drop: true } : {};
  return (/** @type {Record<string, any>} */ { lasting }) => ({ kind, customer, once: !lasting, ...end });
}

/** Those of some values that the dispatcher has changed. @param {Record<string, any>} values @param {Set<string>} changed @param {string[]} names */
function onlyChanged(values, changed, names) {
  return Object.fromEntries(names.filter((name) => changed.has(name)).map((name) => [name, values[name]]));
}

/** @param {Session} session @param {string} customer @param {Call} [call] @param {UnservedView} [left] @returns {Action} */
function anotherTime({ words }, customer, call, left) {
  const stop = call?.stop;
  const agreed = stop ?? left;
  const [first, ...others] = agreed?.windows ?? [];
  const hours = [
    windowField("hours", ["From", "To"], words, first),
    ...others.map((window, index) => windowField(`hours ${index}`, ["Or from", "Until"], words, window)),
  ];
  /** @type {[string, string, number | undefined][]} */
  const limits = [
    ["release", "Goods ready at", agreed?.release],
    ["due", "Goods in by", agreed?.due],
  ];
  /** @type {Field[]} */
  const ownLimits = limits.flatMap(([name, label, time]) =>
    time === undefined ? [] : [{ name, label, type: "time", value: words.time(time) }],
  );
  return {
    name: "time",
    label: "Another time",
    fields: [...hours, ...ownLimits, LASTING],
    slots: !stop?.role,
    event(values, changed) {
      const terms = onlyChanged(values, changed, ["release", "due"]);
      if (hours.some(({ name }) => changed.has(name)) || !Object.keys(terms).length) {
        const windows = hours.flatMap(({ name }) => values[name] ?? []);
        if (windows.length > 1) terms.windows = windows;
        else terms.window = windows[0] ?? [0, words.clock.period];
      }
      return { ...request("window", customer, call)(values), ...terms };
    },
  };
}

/** @param {string} customer @param {Call[]} visits @param {UnservedView} [left] @returns {Action} */
function anotherQuantity(customer, visits, left) {
  const total = (/** @type {"quantity" | "pickup"} */ key) => {
    if (left) return loadText(left[key]);
    /** @type {number[]} */
    const sum = [];
    for (const { stop } of visits.filter((each) => !each.stop.role && !each.stop.pass))
      for (const [index, amount] of (stop[key] ?? []).entries()) sum[index] = amount + (sum[index] ?? 0);
    return loadText(sum);
  };
  /** @type {Field} */
  const deliver = {
    name: "demand",
    label: "Deliver",
    type: "load",
    value: total("quantity"),
    optional: true,
  };
  /** @type {Field} */
  const collect = { name: "pickup", label: "Collect", type: "load", value: total("pickup"), optional: true };
  const shipment = visits.some(({ stop }) => stop.role === "far end");
  return {
    name: "quantity",
    label: "Another quantity",
    fields: shipment ? [collect, LASTING] : [deliver, collect, LASTING],
    event(values, changed) {
      const loads = Object.entries(onlyChanged(values, changed, ["demand", "pickup"]));
      if (!loads.length) throw new Error("Change a quantity first.");
      if (loads.some(([, load]) => load === undefined)) throw new Error("Write 0 for nothing.");
      return { ...request("demand", customer)(values), ...Object.fromEntries(loads) };
    },
  };
}

/** @param {Session} session @param {string} customer @param {Call} [call] @returns {Action} */
function anotherAddress(session, customer, call) {
  const phone = (call?.stop ?? session.customers().get(customer))?.phone;
  return {
    name: "address",
    label: "Another address",
    fields: [
      POSITION,
      { name: "address", label: "Street", optional: true },
      { name: "phone", label: "Phone", value: phone, optional: true },
      LASTING,
    ],
    event(values, changed) {
      if (changed.has("phone") && !values.phone)
        throw new Error("A phone number can only be replaced. If there is none, write “none”.");
      return {
        ...request("relocate", customer, call)(values),
        ...values.position,
        ...onlyChanged(values, changed, ["address", "phone"]),
      };
    },
  };
}

/** @param {Session} session @param {string} customer @param {Call} [call] @returns {Action} */
function move(session, customer, call) {
  const own = (/** @type {string} */ id) => Number(id === call?.route.vehicle);
  const vehicles = session.day.fleet.map(({ id }) => id).sort((one, other) => own(one) - own(other));
  return {
    name: "move",
    label: "Move to…",
    fields: [
      { name: "vehicle", label: "Vehicle", options: vehicles.map((id) => ({ label: id, value: id })) },
      { name: "position", label: "As stop number", type: "count", optional: true },
      LASTING,
    ],
    event: ({ vehicle, position, lasting }) => ({
      kind: "move",
      customer,
      vehicle,
      position,
      once: !lasting,
    }),
  };
}

/** @param {Call} call @returns {Action} */
function pin({ stop }) {
  return {
    name: stop.pinned ? "unpin" : "pin",
    label: stop.pinned ? "Unpin" : "Pin to its vehicle",
    fields: [LASTING],
    event: request(stop.pinned ? "unpin" : "pin", stop.id),
  };
}

/** @param {string} customer @returns {Action} */
function promise(customer) {
  return {
    name: "promise",
    label: "Promise this time",
    fields: [],
    event: () => ({ kind: "promise", customers: [customer] }),
  };
}

/**
 * Done, or not delivered. Any vehicle may have been there, whatever the plan says.
 * @param {Session} session @param {string} customer @param {Call[]} visits @param {Call[]} atThisEnd
 * @returns {Action[]}
 */
function reports({ day, words }, customer, visits, atThisEnd) {
  const unreported = atThisEnd.filter(({ stop }) => stop.reported === undefined);
  if (!unreported.length && atThisEnd.some(({ stop }) => stop.state === "reported")) return [];
  const planned = unreported.map(({ stop, route }) => ({
    label: visits.length > 1 ? `${route.vehicle}, its call at ${words.range(stop.start)}` : route.vehicle,
    value: { vehicle: route.vehicle, ...whichStop(stop) },
  }));
  const others = day.fleet
    .filter(({ id }) => !unreported.some(({ route }) => route.vehicle === id))
    .map(({ id }) => ({ label: id, value: { vehicle: id, drop: unreported[0]?.stop.drop } }));
  /** @type {Field} */
  const by = { name: "by", label: "By", options: [...planned, ...others] };
  /** @type {Action} */
  const done = {
    name: "done",
    label: "Done",
    fields: [by, LEFT_AT],
    event: ({ by, at }) => ({ kind: "progress", customer, ...by, at }),
  };
  // Saying so again would record a second call, and put the vehicle back at that door.
  if (hasFailed(atThisEnd)) return [done];
  return [
    done,
    {
      name: "failed",
      label: "Not delivered",
      fields: [
        { name: "reason", label: "Why" },
        by,
        LEFT_AT,
        windowField("retry", ["Try again from", "Until"], words),
      ],
      event: ({ by, at, reason, retry }) => ({
        kind: "failed",
        customer,
        ...by,
        at,
        reason,
        retry: retry?.[0],
      }),
    },
  ];
}

/** The ways to say that a stop is not what the board takes it to be. @param {Session} session @param {Call[]} calls @returns {Action[]} */
function corrections({ day, words }, calls) {
  const presumed = calls.find(({ stop }) => stop.state === "presumed");
  /** @type {Action[]} */
  const actions = [];
  if (presumed) {
    const { stop, route } = presumed;
    const event = () => ({
      kind: "delay",
      vehicle: route.vehicle,
      by: 0,
      before: stop.id,
      ...whichStop(stop),
    });
    actions.push({ name: "open", label: "Not done yet", fields: [], event });
  }
  for (const call of calls) {
    const report = reportOf(call, day);
    if (!report) continue;
    const label = `Take back the report of ${words.time(report.at, Math.floor)}`;
    actions.push({ name: `retract ${report.report}`, label, fields: [], event: () => takeBack(report) });
  }
  return actions;
}
