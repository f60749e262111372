/** One vehicle's day as a picture. Each stop is a ribbon: the fuzzy time for which the vehicle is there. */

import { serves } from "../common/changes.js";
import { svg } from "../common/dom.js";
import { task, typical } from "../common/words.js";
import { risk, spare } from "./lists.js";

/** @import {Corners, Route} from "../common/types.js" */
/** @import {Session} from "./session.js" */

const [HEIGHT, TOP, BASE, LINE] = [52, 7, 24, 12];
const LETTER_WIDTH = 6.4;

/** @param {string} text @param {number} room In pixels. */
function shortened(text, room) {
  const letters = Math.floor(room / LETTER_WIDTH);
  return text.length <= letters ? text : letters > 3 ? `${text.slice(0, letters - 1).trimEnd()}…` : "";
}

/** @param {Session} session @param {Route} route @param {(time: number) => number} x @param {number} width */
export function drawLane({ words, subject }, route, x, width) {
  const line = (/** @type {string} */ look, /** @type {number} */ from, /** @type {number} */ to) =>
    svg("line", { class: look, x1: x(from), x2: x(to), y1: BASE, y2: BASE });
  const ribbon = (/** @type {Corners} */ from, /** @type {Corners} */ to) =>
    svg("polygon", {
      points: `${x(from[0]) - 1},${BASE} ${x(from[1]) - 1},${TOP} ${x(to[2]) + 1},${TOP} ${x(to[3]) + 1},${BASE}`,
    });

  const stops = route.stops.map((stop, index) => {
    const next = route.stops[index + 2]?.start; // Names take turns on two lines, for twice the room.
    const [left, chosen] = [
      x(stop.start[1]),
      subject?.kind === "customer" && subject.id === stop.id && serves(stop),
    ];
    const name = `${index < route.done ? "✓ " : stop.pinned ? "⚲ " : ""}${stop.reload ? "Reload" : stop.pass ? "" : stop.name}`;
    const tip = [
      stop.name,
      words.range(stop.start),
      task(stop),
      serves(stop) && `hours ${words.window(stop.window)}, ${spare(stop, words)}`,
    ];
    const attributes = {
      class: `stop ${serves(stop) ? risk(stop, words) : "other"}${chosen ? " chosen" : ""}`,
      "data-stop": serves(stop) && stop.id,
      "data-drop": stop.drop,
    };
    const hours =
      chosen &&
      stop.window &&
      svg("path", { class: "hours", d: `M${x(stop.window[0])},9v-6H${x(stop.window[1])}v6` });
    const label = svg(
      "text",
      { x: left - 1, y: BASE + LINE * (1 + (index % 2)) },
      shortened(name, (next ? x(next[1]) : width) - left - 4),
    );
    return svg(
      "g",
      attributes,
      svg("title", {}, tip.filter(Boolean).join("\n")),
      ribbon(stop.start, stop.leave),
      hours,
      label,
    );
  });
  const rests = route.breaks.map(({ start, duration }) => {
    const box = {
      class: "rest",
      x: x(typical(start)),
      y: BASE - 5,
      width: x(duration) - x(0),
      height: 10,
      rx: 5,
    };
    return svg("rect", box, svg("title", {}, `Break of ${words.span(duration)}`));
  });
  const last = route.stops[route.stops.length - 1];
  const ending = route.broken_down
    ? svg("text", { class: "late", x: x(last.leave[3]) + 6, y: BASE - 4 }, "✕ broken down")
    : route.end &&
      svg(
        "g",
        { class: route.late ? "stop other late" : "stop other" },
        svg("title", {}, `Back ${words.range(route.return)}`),
        ribbon(route.return, route.return),
      );
  return svg(
    "svg",
    { width, height: HEIGHT },
    line("drive", route.depart, route.broken_down ? typical(last.leave) : typical(route.return)),
    route.stops.map((stop) => line("wait", typical(stop.arrive), typical(stop.start))),
    rests,
    ending,
    stops,
  );
}
