/** The sheets to print: a page for each driver, marked where it differs from the last one printed. */

import { breaksOn, marks, serves } from "../common/changes.js";
import { button, fill, h } from "../common/dom.js";
import { address, call } from "../common/http.js";
import { dayName, task, Words } from "../common/words.js";

/** @import {Day, Route} from "../common/types.js" */
/** @typedef {{links: Record<string, string>, printed: {revision: number, routes: Route[]}}} Issued */

/** @param {Day} day @param {string} vehicle @param {Issued} issued */
function sheet(day, vehicle, { links, printed }) {
  const own = (/** @type {Route[]} */ routes) => routes.filter((route) => route.vehicle === vehicle);
  const [words, [route]] = [new Words(day), own(day.routes)];
  const { changed, removed } = marks(own(printed.routes), own(day.routes), words, true);
  const across = (/** @type {string} */ text) => h("tr", "", h("td"), h("td", { colspan: 4 }, text));
  const rows = route && [
    across(`Leave ${route.start.name} at ${words.time(route.depart, Math.floor)}`),
    ...route.stops.flatMap((stop, index) => {
      const mark = changed.get(stop);
      const who = [
        h("strong", "", stop.name),
        ...[stop.address, stop.phone, stop.note].map((text) => text && h("div", "", text)),
        mark && h("div", "mark", `► ${mark}`),
      ];
      const cells = [
        index < route.done ? "✓" : index + 1,
        who,
        [words.range(stop.start), stop.late && " (late)"],
        serves(stop) && words.window(stop.window),
        task(stop),
      ];
      return [
        ...breaksOn(route, index, words).map(across),
        h(
          "tr",
          mark ? "changed" : "",
          cells.map((cell) => h("td", "", cell)),
        ),
      ];
    }),
    ...breaksOn(route, route.stops.length, words).map(across),
    route.broken_down
      ? across("Broken down. There are no more stops.")
      : route.end && across(`Back at ${route.end.name} ${words.range(route.return)}`),
  ];
  const differs = changed.size + removed.length > 0;
  const code =
    links[vehicle] &&
    h("img", {
      src: address(`/board/qr?${new URLSearchParams({ text: address(links[vehicle]) })}`),
      alt: "The driver’s link",
    });
  const since = differs && h("p", "mark", `► marks what has changed since revision ${printed.revision}.`);
  return h(
    "article",
    differs ? "paper" : "paper same",
    h(
      "header",
      "spread",
      h(
        "div",
        "",
        h("h1", "", vehicle),
        h("p", "", `${day.name} · ${dayName(day.date)} · revision ${day.revision}`),
        since,
      ),
      code,
    ),
    route
      ? h(
          "table",
          "",
          h(
            "thead",
            "",
            h(
              "tr",
              "",
              ["", "Stop", "There", "Open", "Goods"].map((title) => h("th", "", title)),
            ),
          ),
          h("tbody", "", rows),
        )
      : h("p", "", "No stops."),
    removed.map((stop) => h("p", "mark", "► Taken off this route: ", h("s", "", stop.name))),
  );
}

/** @param {string} id */
export async function showSheets(id) {
  const path = `/board/missions/${id}`;
  /** @type {[Day, Issued]} */
  const [day, issued] = await Promise.all([call(path), call(`${path}/sheets`)]);
  const vehicles = new Set([...day.routes, ...issued.printed.routes].map((route) => route.vehicle));
  const only = h("input", {
    type: "checkbox",
    onchange: () => document.body.classList.toggle("only-changed", only.checked),
  });
  // A browser does not say whether its dialog was cancelled, so the dispatcher says when sheets are out.
  const handedOut = () =>
    call(`${path}/sheets`, { revision: day.revision, routes: day.routes }).then(
      () => location.reload(),
      alert,
    );
  const tools = h(
    "nav",
    "row",
    button("Print", () => print(), { class: "primary" }),
    h("label", "field check-field", "Only the sheets that changed", only),
    button("These are handed out: mark changes from here on", handedOut),
  );
  document.title = `${day.name}, revision ${day.revision}`;
  fill(
    document.body,
    h(
      "main",
      "page papers",
      tools,
      [...vehicles].map((vehicle) => sheet(day, vehicle, issued)),
    ),
  );
}
