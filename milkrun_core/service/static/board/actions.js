/** What a dispatcher can say about a customer, a vehicle or the day. Each action makes one event. */

import { forCustomer } from "./customer-actions.js";
import { forDay } from "./day-actions.js";
import { forVehicle } from "./vehicle-actions.js";

/** @import {Typed} from "../common/types.js" */
/** @import {Session, Subject} from "./session.js" */
/** @typedef {{kind: string} & Record<string, any>} DayEvent */
/**
 * @typedef {object} Field
 * @property {string} name
 * @property {string | string[]} label A window has two, for its two ends.
 * @property {Typed["type"] | "text" | "check"} [type]
 * @property {string | number | (string | undefined)[]} [value] What it shows until somebody types in it.
 * @property {Option[]} [options]
 * @property {boolean} [optional]
 */
/** @typedef {{label: string, value: any}} Option */
/**
 * @typedef {object} Action
 * @property {string} name It stays the same while the day changes.
 * @property {string} label
 * @property {Field[]} fields
 * @property {(values: Record<string, any>, changed: Set<string>) => DayEvent} event
 * @property {boolean} [slots] Whether to list the windows that could be promised.
 */

/**
 * The actions as the day now stands.
 * @param {Session} session @param {Subject} subject
 * @param {Record<string, any>} chosen What is chosen in the open form's lists, on which other fields may depend.
 * @returns {Action[]}
 */
export function actionsFor(session, subject, chosen = {}) {
  if (session.day.pace === "over") return [];
  if (subject.kind === "customer") return forCustomer(session, subject);
  if (subject.kind === "vehicle") return forVehicle(session, subject);
  return subject.kind === "other" ? forDay(session, chosen) : [];
}
