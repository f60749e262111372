/** Shows the plan improving, until it is ready. */

import { button, fill, h, svg } from "../common/dom.js";
import { call, pause } from "../common/http.js";
import { count, figure } from "../common/words.js";

/** @import {Progress} from "../common/types.js" */

const [WIDTH, HEIGHT] = [600, 180];

/** The cost of the best routes over time. @param {Progress} progress */
function curve({ improvements, seconds, time_limit }) {
  const costs = improvements.map((each) => each.cost);
  const [low, high] = [Math.min(...costs), Math.max(...costs)];
  const x = (/** @type {number} */ time) => WIDTH * Math.min(1, time / (time_limit ?? seconds));
  const y = (/** @type {number} */ cost) =>
    20 + (HEIGHT - 50) * (high > low ? (high - cost) / (high - low) : 0.5);
  const steps = improvements.map(
    (each, index) => (index ? `H${x(each.seconds)}V` : `M${x(each.seconds)},`) + y(each.cost),
  );
  return svg(
    "svg",
    { class: "curve", viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": "The cost over time" },
    svg("rect", { y: HEIGHT - 4, width: x(seconds), height: 4 }),
    steps.length > 0 && svg("path", { d: `${steps.join("")}H${x(seconds)}` }),
  );
}

/** @param {Progress} progress */
function standing({ improvements, message }) {
  const [first, best] = [improvements[0], improvements.at(-1)];
  if (!best) return message ?? "Looking for the first routes…";
  const served = best.unserved ? `${count(best.unserved, "stop")} left out` : "Everyone is served";
  const gain =
    best.cost < first.cost
      ? `, ${figure(100 * (1 - best.cost / first.cost), 1)}% below the first routes`
      : "";
  return `${served}. Cost ${figure(best.cost, 1)}${gain}.`;
}

/** @param {string} id */
export async function watchPlanning(id) {
  const picture = h("div");
  const stop = button("Stop and take the best so far", () => call(`/missions/${id}/stop`, {}), {
    class: "primary",
  });
  for (;;) {
    /** @type {Progress} */
    const progress = await call(`/missions/${id}/progress`);
    if (progress.state === "failed") throw new Error(progress.message ?? "");
    if (progress.state !== "planning") return;
    fill(picture, h("p", "lead", standing(progress)), curve(progress));
    if (!picture.isConnected) {
      fill(document.body, h("main", "page narrow", h("h1", "", "Planning"), picture, stop));
      stop.focus();
    }
    await pause(0.25);
  }
}
