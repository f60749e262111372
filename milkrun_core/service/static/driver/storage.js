/** What a driver's phone keeps for one link: its values, and the copies from which the page opens offline. */

import { address } from "../common/http.js";

export const LINK = `${location.origin}${location.pathname}`;
const PREFIX = `${location.pathname} `;
const COPIES = "milkrun";

/** Stands in for the phone's storage where that is switched off or full. @type {Map<string, any>} */
const memory = new Map();

/** @param {string} name @returns {any} */
export function recall(name) {
  try {
    return memory.has(name) ? memory.get(name) : JSON.parse(localStorage.getItem(PREFIX + name) ?? "null");
  } catch {
    return null;
  }
}

/** @param {string} name @param {unknown} value */
export function remember(name, value) {
  try {
    localStorage.setItem(PREFIX + name, JSON.stringify(value));
    memory.delete(name);
  } catch {
    memory.set(name, value);
  }
}

/** Whether a value would be lost if the page were closed. @param {string} name */
export const isFleeting = (name) => memory.has(name);

/** Browsers allow this only over HTTPS and on localhost. Elsewhere the page needs signal to open. */
export async function keepCopies() {
  const scope = address("/board/driver/");
  await navigator.serviceWorker.register(address("/board/static/driver/offline.js"), { scope });
  const loaded = performance.getEntriesByType("resource").map((entry) => entry.name);
  const files = new Set([LINK, ...loaded.filter((url) => url.includes("/board/static/"))]);
  await (await caches.open(COPIES)).addAll([...files]);
}

/** Drops all that is kept for this link. */
export async function forget() {
  memory.clear();
  for (const name of Object.keys(localStorage)) {
    if (name.startsWith(PREFIX)) localStorage.removeItem(name);
  }
  await (await caches.open(COPIES)).delete(LINK, { ignoreSearch: true });
}
