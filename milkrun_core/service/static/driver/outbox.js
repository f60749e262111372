/** Keeps a driver's taps on the phone until the service has them. Each has an id, so it counts once. */

import { deadline, newId, Refusal } from "../common/http.js";
import { LINK, recall, remember } from "./storage.js";

/** @import {Target} from "../common/types.js" */
/**
 * @typedef {object} Words
 * @property {"done" | "failed" | "late" | "undo"} kind
 * @property {string} [label] What the tap says, for the driver.
 * @property {number} [minutes]
 * @property {string} [reason]
 * @property {string} [of] The tap that an undo takes back.
 * @property {number} [cycle] The round that the page showed.
 * @property {string} [date] That round's date.
 * @property {number} [heard] The service's time when the phone last heard from it.
 */
/** @typedef {Words & Partial<Target>} Press */
/** @typedef {Press & {id: string, made: number, refusal?: string}} Tap */

const PATIENCE_SECONDS = 20;
const KEPT_TAPS = 300;

/** When each tap was made by the page's own timer, which nobody can set back. @type {Map<string, number>} */
const timed = new Map();

/** The taps that the service has not answered, oldest first. @returns {Tap[]} */
export const waiting = () => recall("taps") ?? [];

/** The taps that it has taken or refused, oldest first. @returns {Tap[]} */
export const answered = () => recall("answered") ?? [];

/**
 * Asks the service. Only its own answers count: a proxy's or a hotspot's page is no signal, with status 0.
 * @param {string} path @param {object} [body] @returns {Promise<any>}
 */
export async function ask(path, body) {
  const sent = body && { method: "POST", body: JSON.stringify(body) };
  const response = await fetch(LINK + path, { ...sent, signal: deadline(PATIENCE_SECONDS) }).catch(
    () => null,
  );
  if (response?.status === 204) return null;
  const answer = await response?.json().catch(() => null);
  if (response?.ok && answer?.stamp) return answer;
  if (response && answer?.faults) throw new Refusal(response.status, answer.error);
  throw new Refusal(0, "There is no signal.");
}

/** @param {Press} press */
export function queue(press) {
  const id = newId();
  timed.set(id, performance.now());
  remember("taps", [...waiting(), { ...press, id, made: Date.now() }]);
}

/** A tap may have arrived although no answer came, so the service is told even if it seems unsent. @param {Tap} tap */
export function takeBack(tap) {
  drop(tap);
  const target = tap.kind === "late" ? {} : { stop: tap.stop, drop: tap.drop, visit: tap.visit };
  queue({
    ...target,
    kind: "undo",
    of: tap.id,
    label: `Taken back: ${tap.label}`,
    cycle: tap.cycle,
    date: tap.date,
  });
}

/** Forgets a tap. @param {Tap} tap */
export function drop(tap) {
  const others = (/** @type {Tap[]} */ taps) => taps.filter((each) => each.id !== tap.id);
  remember("taps", others(waiting()));
  remember("answered", others(answered()));
}

/**
 * Sends the waiting taps in order. It throws, and keeps the rest, if the service does not answer.
 * @param {() => Promise<void>} refresh Fetches the route, so that a tap is on it when it stops waiting.
 */
export async function flush(refresh) {
  while (waiting().length > 0) {
    const [tap] = waiting();
    const { made, label, date, ...body } = tap;
    const byTimer = performance.now() - (timed.get(tap.id) ?? performance.now());
    const ago = Math.max(Date.now() - made, byTimer, 0) / 1000;
    try {
      await ask("/taps", { ...body, ago });
    } catch (error) {
      if (!(error instanceof Refusal && error.status === 422)) throw error;
      tap.refusal = error.message;
    }
    await refresh();
    if (waiting().some((each) => each.id === tap.id)) {
      drop(tap);
      remember("answered", [...answered(), tap].slice(-KEPT_TAPS));
    }
  }
}
