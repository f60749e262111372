/** What may come up that concerns no one customer or vehicle of the plan. */

import { newId } from "../common/http.js";
import { LASTING, loadText, POSITION, windowField } from "./fields.js";

/** @import {Action, Option} from "./actions.js" */
/** @import {Session} from "./session.js" */

/** @param {Session} session @param {Record<string, any>} chosen @returns {Action[]} */
export function forDay(session, chosen) {
  const customers = [...session.customers().values()].sort((one, other) =>
    one.name.localeCompare(other.name),
  );
  const places = [...session.day.bases, ...customers].map((site) => ({ label: site.name, value: site.id }));
  return [
    order(session),
    traffic(places),
    closedRoad(places),
    spare(session, chosen.like),
    { name: "promise", label: "Promise all the times", fields: [], event: () => ({ kind: "promise" }) },
  ];
}

/** @param {Session} session @returns {Action} */
function order({ words }) {
  return {
    name: "order",
    label: "A new order",
    fields: [
      { name: "name", label: "Name" },
      POSITION,
      { name: "demand", label: "Deliver", type: "load", optional: true },
      { name: "pickup", label: "Collect", type: "load", optional: true },
      { name: "service", label: "Minutes there", type: "duration", value: 5 },
      windowField("hours", ["From", "To"], words),
      { name: "address", label: "Street", optional: true },
      { name: "phone", label: "Phone", optional: true },
      { name: "note", label: "Note", optional: true },
      LASTING,
    ],
    event({ position, hours, lasting, ...rest }) {
      const times = hours?.length > 1 ? { windows: hours } : { window: hours?.[0] };
      const customer = { id: `new-${newId().slice(0, 5)}`, ...rest, ...position, ...times };
      return { kind: "order", once: !lasting, customer };
    },
  };
}

/** @param {Option[]} places @returns {Action} */
function traffic(places) {
  return {
    name: "traffic",
    label: "Traffic",
    fields: [
      { name: "slower", label: "Per cent slower than normal", type: "number", value: 25 },
      { name: "near", label: "Around", options: [{ label: "everywhere", value: null }, ...places] },
    ],
    event: ({ slower, near }) => ({
      kind: "traffic",
      factor: 1 + slower / 100,
      places: near ? [near] : undefined,
    }),
  };
}

/** @param {Option[]} places @returns {Action} */
function closedRoad(places) {
  const options = [{ label: "Choose a place", value: null }, ...places];
  return {
    name: "closed",
    label: "A closed road",
    fields: [
      { name: "one", label: "Between", options },
      { name: "other", label: "And", options },
      { name: "until", label: "Until", type: "time" },
    ],
    event({ one, other, until }) {
      if (!one || !other || one === other) throw new Error("Choose two different places.");
      return { kind: "closed", places: [one, other], until };
    },
  };
}

/** A spare has all the terms of a vehicle of the fleet, but for those that are changed. @param {Session} session @param {string} [like] @returns {Action} */
function spare({ day, words }, like) {
  const broken = (/** @type {string} */ id) =>
    Number(day.routes.some((route) => route.vehicle === id && route.broken_down));
  const fleet = day.fleet.toSorted((one, other) => broken(other.id) - broken(one.id));
  const model = fleet.find(({ id }) => id === like) ?? fleet[0];
  let number = 1;
  while (fleet.some(({ id }) => id === `spare-${number}`)) number += 1;
  return {
    name: "spare",
    label: "A spare vehicle",
    fields: [
      { name: "id", label: "Name", value: `spare-${number}` },
      { name: "like", label: "Otherwise like", options: fleet.map(({ id }) => ({ label: id, value: id })) },
      { name: "capacity", label: "Holds", type: "load", value: loadText(model?.capacity), optional: true },
      {
        name: "hourly",
        label: "Cost of an hour",
        type: "number",
        value: loadText([model?.hourly_cost ?? 0]),
      },
      windowField("shift", ["Works from", "Until"], words, model?.shift),
      {
        name: "skills",
        label: "Skills, with commas between",
        value: model?.skills.join(", "),
        optional: true,
      },
    ],
    event({ id, capacity, hourly, shift, skills = "" }) {
      if (fleet.some((each) => each.id === id)) throw new Error(`There is a vehicle called ${id} already.`);
      const own = {
        id,
        capacity,
        shift: shift?.[0],
        time_cost: hourly / 60 / words.minute,
        skills: skills.split(",").flatMap((/** @type {string} */ skill) => skill.trim() || []),
      };
      return { kind: "vehicle", vehicle: { ...model?.terms, ...own } };
    },
  };
}
