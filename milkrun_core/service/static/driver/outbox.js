/** Keeps a driver's taps on the phone until the service has them. Each has an id, so it counts once. */

import { call, newId, Refusal } from "../common/http.js";

/** @typedef {{kind: "done" | "late", stop?: string, drop?: boolean, minutes?: number}} Press */
/** @typedef {Press & {id: string, made: number}} Tap */

/** Stands in for the phone's storage where that is switched off or full. @type {Map<string, any>} */
const memory = new Map();

/** @param {string} name @returns {any} */
export function recall(name) {
  try {
    return memory.get(name) ?? JSON.parse(localStorage.getItem(`${location.pathname} ${name}`) ?? "null");
  } catch {
    return null;
  }
}

/** @param {string} name @param {unknown} value */
export function remember(name, value) {
  try {
    localStorage.setItem(`${location.pathname} ${name}`, JSON.stringify(value));
    memory.delete(name);
  } catch {
    memory.set(name, value);
  }
}

/** @returns {Tap[]} */
export const waiting = () => recall("taps") ?? [];

/** @param {Press} press */
export function queue(press) {
  remember("taps", [...waiting(), { ...press, id: newId(), made: Date.now() }]);
}

/**
 * Sends the waiting taps in order. It throws, and keeps the rest, if the service cannot be reached.
 * @param {(why: string) => void} refused Hears of a tap that the service will never take.
 * @param {() => Promise<void>} sent Runs before a tap is forgotten.
 */
export async function flush(refused, sent) {
  for (const { made, ...tap } of waiting()) {
    try {
      const ago = Math.max(0, Date.now() - made) / 1000;
      await call(
        `${location.origin}${location.pathname}/taps`,
        { ...tap, ago },
        { signal: AbortSignal.timeout(30000) },
      );
    } catch (error) {
      if (!(error instanceof Refusal && error.status === 422)) throw error;
      refused(error.message);
    }
    await sent();
    remember(
      "taps",
      waiting().filter((each) => each.id !== tap.id),
    );
  }
}
