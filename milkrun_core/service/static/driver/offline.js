/** A service worker that lets a driver's page open on a weak signal or none, from the copies that it keeps. */

const PATIENCE_MS = 3000;
/** The page was opened from its copy, so its files come from theirs too, without waiting for each. */
let fromCopies = false;

/** @param {Request} request */
async function answer(request) {
  const opening = request.mode === "navigate";
  const copy = await caches.match(request, { ignoreSearch: true });
  if (copy && fromCopies && !opening) return copy;
  if (opening) fromCopies = false;
  const fresh = fetch(request);
  if (!copy) return fresh;
  /** @type {Promise<null>} */
  const late = new Promise((resolve) => setTimeout(() => resolve(null), PATIENCE_MS));
  const response = await Promise.race([fresh.catch(() => null), late]);
  // A proxy answers with 500 or more while the service behind it is down.
  if (response && response.status < 500) return response;
  fromCopies = true;
  return copy;
}

addEventListener("install", () => /** @type {any} */ (self).skipWaiting());
addEventListener("fetch", (/** @type {any} */ event) => {
  const { request } = event;
  if (request.mode === "navigate" || request.url.includes("/board/static/"))
    event.respondWith(answer(request));
});
