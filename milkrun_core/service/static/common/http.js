/** Speaks to the service. */

/** Where the service is. Behind a proxy that may be below the root of the host. */
const HOME = new URL("../../../", import.meta.url);

/**
 * The whole address of one of the service's paths, such as `/missions`. A whole address stays as it is.
 * @param {string} path
 */
export function address(path) {
  return new URL(path.replace(/^\//, ""), HOME).href;
}

export class Refusal extends Error {
  /** @param {number} status It is 0 where the service could not be reached. @param {string} message */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/**
 * Gets `path`, or posts a body to it, and gives the answer's JSON.
 * @param {string} path
 * @param {object} [body] A file is sent as it is, and anything else as JSON.
 * @param {RequestInit} [options]
 * @returns {Promise<any>}
 */
export async function call(path, body, options = {}) {
  const sent = body && { method: "POST", body: body instanceof Blob ? body : JSON.stringify(body) };
  const response = await fetch(address(path), { ...sent, ...options }).catch(() => null);
  const answer = await response?.json().catch(() => null);
  if (!response) throw new Refusal(0, "The service cannot be reached.");
  if (!response.ok) throw new Refusal(response.status, answer?.error ?? response.statusText);
  return answer;
}

/** A signal that ends a request after a time. Older phones lack `AbortSignal.timeout`. @param {number} seconds */
export function deadline(seconds) {
  const controller = new AbortController();
  setTimeout(() => controller.abort(), seconds * 1000);
  return controller.signal;
}

/** An id under which an event can be sent again without being decided twice. */
export function newId() {
  return Array.from(crypto.getRandomValues(new Uint32Array(3)), (part) => part.toString(36)).join("");
}

/** @param {number} seconds */
export function pause(seconds) {
  return new Promise((resolve) => setTimeout(resolve, seconds * 1000));
}
