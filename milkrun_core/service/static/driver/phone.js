/** A driver's page: the next stop, what has changed, and the buttons that report back. */

import { breaksOn, marks, serves } from "../common/changes.js";
import { button, fill, h, problem } from "../common/dom.js";
import { pause, Refusal, update } from "../common/http.js";
import { count, dayName, sentence, task, Words } from "../common/words.js";
import { flush, queue, recall, remember, waiting } from "./outbox.js";

/** @import {Heading, Route, SiteView as Site, Stop} from "../common/types.js" */
/** @typedef {Heading & {revision: number} & {vehicle: string, routes: Route[], first: Route[]}} Duty */

const DELAYS = [5, 10, 20, 30, 60];
const POLL_SECONDS = 4;

/** @type {Duty | null} */
let duty = recall("duty");
const page = { trouble: "", refusal: "", notice: "", askingDelay: false, chosen: -1, drawn: "", lastTap: 0 };
let syncing = Promise.resolve();

/** @param {import("./outbox.js").Press} press @param {string} notice */
function tap(press, notice) {
  if (Date.now() - page.lastTap < 700) return; // A double tap must not also finish the stop after this one.
  queue(press);
  Object.assign(page, { refusal: "", notice, askingDelay: false, chosen: -1, lastTap: Date.now() });
  render();
  sync();
}

/** @param {Partial<typeof page>} changes */
function change(changes) {
  Object.assign(page, changes);
  render();
}

/** How many stops are done, counting the taps that are still on the phone. @param {Route} route */
function done(route) {
  const tapped = (/** @type {Stop} */ stop) =>
    serves(stop) &&
    waiting().some((each) => each.stop === stop.id && Boolean(each.drop) === Boolean(stop.drop));
  return Math.max(route.done, route.stops.findLastIndex(tapped) + 1);
}

/** @param {Site} site @param {boolean} earth */
function contact(site, earth) {
  const destination = earth && site.point ? site.point.join(",") : site.address;
  const way =
    destination && `https://www.google.com/maps/dir/?${new URLSearchParams({ api: "1", destination })}`;
  return h(
    "div",
    "pair",
    way && h("a", { class: "button", href: way, target: "_blank", rel: "noreferrer" }, "Navigate"),
    site.phone && h("a", { class: "button", href: `tel:${site.phone.replace(/[^\d+]/g, "")}` }, "Ring them"),
  );
}

/** @param {Duty} duty @param {Route} route @param {Words} words */
function nextStop({ earth }, route, words) {
  const finished = done(route);
  const index =
    page.chosen >= finished
      ? page.chosen
      : route.stops.findIndex((stop, at) => at >= finished && serves(stop));
  const stop = route.stops[index];
  const late = page.askingDelay
    ? h(
        "div",
        "delays",
        DELAYS.map((minutes) =>
          button(`+${minutes} min`, () =>
            tap({ kind: "late", minutes }, `Reported ${minutes} minutes late.`),
          ),
        ),
      )
    : button("Running late", () => change({ askingDelay: true }));
  if (route.broken_down)
    return h(
      "section",
      "next",
      h("h2", "late", "Broken down"),
      h("p", "", "The dispatcher knows. There are no more stops."),
    );
  const first = route.stops
    .slice(finished, stop ? index + 1 : undefined)
    .flatMap((each, at) => [
      ...breaksOn(route, finished + at, words).map((text) => h("p", "doubt", `First: ${text}.`)),
      !serves(each) &&
        h(
          "div",
          "doubt",
          `First: ${each.name}, ${task(each)}, ${words.range(each.start)}.`,
          contact(each, earth),
        ),
    ]);
  if (!stop) {
    const home = route.end && [
      ...breaksOn(route, route.stops.length, words).map((text) => h("p", "doubt", `On the way: ${text}.`)),
      h("p", "when", `Back at ${route.end.name} ${words.range(route.return)}`),
      contact(route.end, earth),
      late,
    ];
    return h("section", "next", h("h2", "", "All stops are done"), first, home);
  }
  return h(
    "section",
    "next",
    h(
      "p",
      "quiet",
      `Stop ${index + 1} of ${route.stops.length}`,
      !finished && ` · leave ${route.start.name} at ${words.time(route.depart, Math.floor)}`,
    ),
    first,
    h("h2", "", stop.name),
    stop.address && h("p", "", stop.address),
    h(
      "p",
      stop.late ? "when late" : "when",
      words.range(stop.start),
      h("small", "quiet", ` open ${words.window(stop.window)}`),
    ),
    h("p", "goods", sentence(task(stop))),
    stop.note && h("p", "note", stop.note),
    contact(stop, earth),
    button("Done", () => tap({ kind: "done", stop: stop.id, drop: stop.drop }, `${stop.name} is done.`), {
      class: "primary",
    }),
    late,
  );
}

function render() {
  const drawn = JSON.stringify(
    [duty?.revision, duty?.cycle, page, waiting(), recall("seen")],
    (key, value) => (key === "drawn" ? "" : value),
  );
  if (drawn === page.drawn) return;
  page.drawn = drawn;
  const unsent = waiting().length > 0 && ` ${count(waiting().length, "tap")} will be sent when there is.`;
  const trouble = page.trouble && h("p", { class: "doubt", role: "status" }, page.trouble, unsent);
  if (!duty) return fill(document.body, trouble);
  const { routes, cycle } = duty;
  const [words, [route], seen] = [new Words(duty), routes, recall("seen")];
  const { changed, removed } = marks(seen?.cycle === cycle ? seen.routes : duty.first, routes, words, false);
  const news = [
    ...[...changed].map(([stop, mark]) => `${stop.name}: ${mark}`),
    ...removed.map((stop) => `${stop.name}: taken off your route`),
  ];
  const acknowledge = () => {
    remember("seen", { cycle, routes });
    render();
  };
  const rows = route?.stops.map((stop, index) => {
    const over = index < done(route);
    const name = h(
      "span",
      "",
      `${over ? "✓" : index + 1} ${stop.name}`,
      !serves(stop) && ` (${task(stop)})`,
      changed.has(stop) && h("span", "tag tight", "changed"),
    );
    const label = h("span", "spread", name, h("span", "quiet", words.range(stop.start)));
    return h(
      "li",
      "",
      button(label, () => change({ chosen: index }), { disabled: over || !serves(stop) }),
    );
  });
  document.title = `${duty.vehicle} · ${duty.name}`;
  fill(
    document.body,
    h("header", "spread", h("h1", "", duty.vehicle), h("span", "", dayName(duty.date))),
    trouble,
    page.refusal
      ? problem(`Your tap was not taken: ${page.refusal}`)
      : page.notice && h("p", { class: "good", role: "status" }, page.notice),
    news.length > 0 &&
      h(
        "section",
        "news",
        h("h2", "", "Your route has changed"),
        h(
          "ul",
          "",
          news.map((text) => h("li", "", text)),
        ),
        button("Got it", acknowledge),
      ),
    route
      ? [nextStop(duty, route, words), h("ol", "rows", rows)]
      : h("section", "next", h("h2", "", "No stops for now")),
  );
}

function sync() {
  const fetchRoute = async () => {
    const known = duty;
    duty = await update(`${location.origin}${location.pathname}/route`, known);
    if (duty.routes !== known?.routes) remember("duty", duty);
  };
  syncing = syncing.then(async () => {
    try {
      await flush((why) => change({ refusal: why }), fetchRoute);
      await fetchRoute();
      change({ trouble: "" });
    } catch (error) {
      change({
        trouble:
          error instanceof Refusal && error.status === 404 ? sentence(error.message) : "There is no signal.",
      });
    }
  });
  return syncing;
}

/** Browsers allow this only over HTTPS and on localhost. Elsewhere the page needs signal to open. */
async function keepCopies() {
  await navigator.serviceWorker.register("../static/driver/offline.js", { scope: "./" });
  const loaded = performance.getEntriesByType("resource").map((entry) => entry.name);
  const files = new Set([location.href, ...loaded.filter((url) => url.includes("/static/"))]);
  await (await caches.open("milkrun")).addAll([...files]);
}

keepCopies().catch(() => {});
render();
addEventListener("online", sync);
addEventListener("visibilitychange", sync);
for (;;) await sync().then(() => pause(POLL_SECONDS));
