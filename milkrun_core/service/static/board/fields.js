/** The fields that several actions share. */

/** @import {Pair} from "../common/types.js" */
/** @import {Words} from "../common/words.js" */
/** @import {Field} from "./actions.js" */

/** @type {Field} */
export const LASTING = { name: "lasting", label: "On later days too", type: "check" };
/** @type {Field} */
export const POSITION = { name: "position", label: "Where", type: "position" };
/** @type {Field} */
export const LEFT_AT = { name: "at", label: "Left at, if not just now", type: "past", optional: true };

/**
 * Two times. An end that is the day's own stays empty.
 * @param {string} name @param {string[]} label @param {Words} words @param {Pair | null} [window]
 * @returns {Field}
 */
export function windowField(name, label, words, window) {
  const [opens, closes] = window ?? [0, Infinity];
  const always = opens <= 0 && closes >= words.clock.period;
  const value = [always ? "" : words.time(opens), closes >= words.clock.period ? "" : words.time(closes)];
  return { name, label, type: "window", value, optional: true };
}

/** @param {readonly number[] | null | undefined} load */
export function loadText(load) {
  const plain = (/** @type {number} */ amount) => `${Number(amount.toFixed(6))}`;
  // Exactly three decimals would be asked about, as they may be thousands.
  return (load ?? []).map((amount) => plain(amount).replace(/\.\d{3}$/, "$&0")).join(" / ");
}
