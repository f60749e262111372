/** One vehicle's day as a picture. Each stop is a ribbon: the fuzzy time for which the vehicle is there. */

import { svg } from "../common/dom.js";
import { task, typical } from "../common/words.js";
import { isCall, level, SIGNS, stateOf, timeOf } from "./stops.js";

/** @import {Corners, RouteView} from "../common/types.js" */
/** @import {Session} from "./session.js" */

const [HEIGHT, TOP, BASE, LINE] = [52, 7, 24, 12];
const LETTER_WIDTH = 6.4;

/** @param {number} time @returns {Corners} */
const crisp = (time) => [time, time, time, time];

/** @param {string} text @param {number} room In pixels. */
function shortened(text, room) {
  const letters = Math.floor(room / LETTER_WIDTH);
  return text.length <= letters ? text : letters > 3 ? `${text.slice(0, letters - 1).trimEnd()}…` : "";
}

/** @param {Session} session @param {RouteView} route @param {(time: number) => number} x @param {number} width */
export function drawLane({ words, subject }, route, x, width) {
  const line = (/** @type {string} */ look, /** @type {number} */ from, /** @type {number} */ to) =>
    svg("line", { class: look, x1: x(from), x2: x(to), y1: BASE, y2: BASE });
  const ribbon = (/** @type {Corners} */ from, /** @type {Corners} */ to) =>
    svg("polygon", {
      points: `${x(from[0]) - 1},${BASE} ${x(from[1]) - 1},${TOP} ${x(to[2]) + 1},${TOP} ${x(to[3]) + 1},${BASE}`,
    });

  const stops = route.stops.map((stop, index) => {
    const next = route.stops[index + 2]?.start; // Names take turns on two lines, for twice the room.
    const served = isCall(stop) && !stop.reload;
    const chosen = served && subject?.kind === "customer" && subject.id === stop.id;
    // A reported stop stands at the time reported, whatever was planned.
    const [from, to] =
      stop.reported === undefined
        ? [stop.start, stop.leave]
        : [crisp(stop.arrived ?? stop.reported), crisp(stop.reported)];
    const left = x(from[1]);
    const sign = SIGNS[stop.state] || (stop.pinned ? "⚲" : "");
    const name = isCall(stop) ? `${sign} ${stop.reload ? "Reload" : stop.name}`.trim() : "";
    const tip = [stop.name, timeOf(stop, words), stateOf(stop, words), !stop.pass && task(stop)];
    const attributes = {
      class: ["stop", !served && "other", stop.state, level(stop, words), chosen && "chosen"]
        .filter(Boolean)
        .join(" "),
      "data-stop": served && stop.id,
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
      ribbon(from, to),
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
  const lastLeft = route.stops.at(-1)?.leave ?? crisp(route.depart);
  const back = route.returned === undefined ? route.return : crisp(route.returned);
  const ending = route.broken_down
    ? svg("text", { class: "late", x: Math.max(0, x(lastLeft[3])) + 6, y: BASE - 4 }, "✕ broken down")
    : route.end &&
      svg(
        "g",
        { class: route.risks?.length ? "stop other late" : "stop other" },
        svg("title", {}, `Back ${words.range(back)}`),
        ribbon(back, back),
      );
  return svg(
    "svg",
    { width, height: HEIGHT },
    line("drive", route.depart, route.broken_down ? typical(lastLeft) : typical(back)),
    route.stops.map((stop) => line("wait", typical(stop.arrive), typical(stop.start))),
    rests,
    ending,
    stops,
  );
}
