/** A service worker that lets a driver's page open without signal, from the copies that `phone.js` keeps. */

addEventListener("fetch", (/** @type {any} */ event) => {
  if (event.request.mode !== "navigate" && !event.request.url.includes("/static/")) return;
  const copy = async () => (await caches.match(event.request)) ?? Response.error();
  event.respondWith(fetch(event.request).catch(copy));
});
