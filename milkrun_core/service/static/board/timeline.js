/** The timeline: a lane for each vehicle, on which stops are chosen and dragged. */

import { serves } from "../common/changes.js";
import { button, fill, h } from "../common/dom.js";
import { typical } from "../common/words.js";
import { drawLane } from "./lane.js";

/** @import {Panel} from "./panel.js" */
/** @import {Session} from "./session.js" */

const NAME_WIDTH = 104;
const MOST_IDLE = 5;
/** With more routes than this, lanes are narrow and without names until they are chosen or zoomed. */
const FEW_ROUTES = 12;
const STEP_MINUTES = [1, 2, 5, 10, 15, 30, 60, 120, 240, 360, 720, 1440];

/** @param {Session} session @param {Panel} panel */
export function timeline(session, panel) {
  const now = h("div", "now");
  const sheet = h("div", "lanes");
  const label = "Timeline. The arrow keys step from stop to stop.";
  const scroller = h(
    "div",
    {
      class: "scroll",
      tabindex: 0,
      role: "group",
      "aria-label": label,
      "data-key": "t",
      onkeydown,
      onpointerdown,
    },
    sheet,
  );
  let [zoom, first, scale] = [1, 0, 1];
  const x = (/** @type {number} */ time) => (time - first) * scale;

  /** The times to label: round clock times, or round numbers without a clock. @param {number} last */
  function ticks(last) {
    const { clock, minute } = session.words;
    const power = 10 ** Math.floor(Math.log10(70 / scale));
    const steps =
      clock.start === null
        ? [1, 2, 5, 10].map((each) => each * power)
        : STEP_MINUTES.map((each) => each * minute);
    const step = steps.find((each) => each * scale >= 70) ?? 70 / scale;
    const offset = (clock.start ?? 0) / clock.unit;
    const begin = Math.ceil((first + offset) / step) * step - offset;
    return Array.from({ length: Math.floor((last - begin) / step) + 1 }, (_, index) => begin + index * step);
  }

  function draw() {
    const { plan, day, words } = session;
    const all = [...day.routes, ...plan.routes].filter((route) => route.stops.length);
    const [begin, end] = all.length
      ? [Math.min(...all.map((route) => route.depart)), Math.max(...all.map((route) => route.return[3]))]
      : [0, day.clock.period];
    const length = end - begin || 1;
    const width = Math.max(200, scroller.clientWidth - NAME_WIDTH) * zoom;
    [first, scale] = [begin - 0.03 * length, width / (1.09 * length)];
    const chosen = session.chosenVehicles();
    const idle = day.fleet
      .filter(({ id }) => !plan.routes.some((route) => route.vehicle === id))
      .filter(({ id, spare }, index) => index < MOST_IDLE || spare || chosen.includes(id));
    const overdue = day.risks.filter((risk) => risk.kind === "overdue").map((risk) => risk.vehicle);
    const lanes = [
      ...plan.routes.map((route) => ({ id: route.vehicle, route })),
      ...idle.map(({ id }) => ({ id, route: null })),
    ].map(({ id, route }) => {
      const name = button(id, () => session.choose({ kind: "vehicle", id }), {
        class: overdue.includes(id) ? "name late" : "name",
        tabindex: -1,
        title: overdue.includes(id) ? `${id} is overdue` : id,
      });
      const attributes = {
        class: chosen.includes(id) ? "lane chosen" : "lane",
        "data-vehicle": id,
        style: { "--colour": session.colour(id) },
      };
      return h(
        "div",
        attributes,
        name,
        route ? drawLane(session, route, x, width) : h("span", "quiet", "no stops"),
      );
    });
    const times = ticks(end + 0.03 * length);
    const left = (/** @type {number} */ time) => ({ left: `${NAME_WIDTH + x(time)}px` });
    const axis = h(
      "div",
      "axis",
      times.map((time) => h("span", { style: left(time) }, words.time(time))),
    );
    sheet.classList.toggle("dense", zoom === 1 && day.routes.length > FEW_ROUTES);
    sheet.style.width = `${NAME_WIDTH + width}px`;
    fill(
      sheet,
      times.map((time) => h("div", { class: "tick", style: left(time) })),
      axis,
      lanes,
      now,
    );
    drawNow();
  }

  function drawNow() {
    now.hidden = x(session.day.now) < 0;
    now.style.width = `${NAME_WIDTH + Math.min(Math.max(0, x(session.day.now)), sheet.clientWidth - NAME_WIDTH)}px`;
  }

  /** @param {KeyboardEvent} event */
  function onkeydown(event) {
    const [along, across] =
      { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key] ?? [];
    if (along === undefined) return;
    event.preventDefault();
    const { routes } = session.day;
    const here = session
      .chosenCalls(session.day)
      .find((call) => Boolean(call.stop.drop) === Boolean(session.subject?.drop));
    const stops = routes[here ? routes.indexOf(here.route) + across : 0]?.stops.filter(serves) ?? [];
    const gap = (/** @type {typeof stops[0]} */ stop) =>
      Math.abs(typical(stop.start) - (here ? typical(here.stop.start) : 0));
    const next =
      here && along
        ? stops[stops.indexOf(here.stop) + along]
        : stops.sort((one, other) => gap(one) - gap(other))[0];
    if (next) session.choose({ kind: "customer", id: next.id, drop: next.drop });
  }

  /** The move that a drop at the pointer means. On a vehicle's name, the planner chooses the place. @param {PointerEvent} event @param {string} customer */
  function moveTo(event, customer) {
    const target = document.elementFromPoint(event.clientX, event.clientY);
    const vehicle = target?.closest(".lane")?.getAttribute("data-vehicle");
    if (!vehicle) return null;
    const stops =
      session.day.routes
        .find((route) => route.vehicle === vehicle)
        ?.stops.filter((stop) => stop.id !== customer) ?? [];
    const pointer = event.clientX - sheet.getBoundingClientRect().left - NAME_WIDTH;
    const before = stops.filter((stop) => x(typical(stop.start)) < pointer);
    const placed = stops.length > 0 && !target?.closest(".name");
    const where = !placed
      ? "wherever it fits best"
      : before.length
        ? `after ${before[before.length - 1].name}`
        : "as its first stop";
    return {
      words: `${vehicle}, ${where}`,
      event: {
        kind: "move",
        customer,
        vehicle,
        position: placed ? before.length + 1 : undefined,
        once: true,
      },
    };
  }

  /** @param {PointerEvent} down */
  function onpointerdown(down) {
    const stop = down.target instanceof Element ? down.target.closest("[data-stop]") : null;
    const id = stop?.getAttribute("data-stop");
    if (!stop || !id || down.button) return;
    const [ghost, dragging] = [h("div", "ghost"), new AbortController()];
    const name = session.customers().get(id)?.name ?? id;
    const listen = (
      /** @type {"pointermove" | "pointerup" | "pointercancel"} */ type,
      /** @type {(event: PointerEvent) => void} */ listener,
    ) => addEventListener(type, listener, { signal: dragging.signal });
    const finish = () => {
      dragging.abort();
      ghost.remove();
    };
    listen("pointermove", (event) => {
      if (!ghost.isConnected && Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) < 6)
        return;
      document.body.append(
        fill(ghost, h("strong", "", name), ` → ${moveTo(event, id)?.words ?? "drop it on a lane"}`),
      );
      ghost.style.translate = `${event.clientX + 12}px ${event.clientY - 34}px`;
      const { top, bottom } = scroller.getBoundingClientRect();
      scroller.scrollBy(0, event.clientY > bottom - 12 ? 20 : event.clientY < top + 24 ? -20 : 0);
    });
    listen("pointerup", (event) => {
      const move = ghost.isConnected && session.day.pace !== "over" && moveTo(event, id);
      const subject = { kind: /** @type {const} */ ("customer"), id, drop: stop.hasAttribute("data-drop") };
      finish();
      if (move) panel.ask(subject, move.event);
      else session.choose(subject);
    });
    listen("pointercancel", finish);
  }

  /** @param {number} factor */
  function zoomBy(factor) {
    const [middle, old] = [scroller.scrollLeft + scroller.clientWidth / 2, zoom];
    zoom = Math.min(16, Math.max(1, zoom * factor));
    draw();
    scroller.scrollLeft = (middle * zoom) / old - scroller.clientWidth / 2;
  }

  session.on(["plan", "subject"], draw);
  session.on(["subject"], () =>
    (sheet.querySelector(".stop.chosen") ?? sheet.querySelector(".lane.chosen .name"))?.scrollIntoView({
      block: "nearest",
      inline: "nearest",
    }),
  );
  new ResizeObserver(() => requestAnimationFrame(draw)).observe(scroller);
  const legend = h(
    "span",
    "quiet",
    "✓ reported · ? presumed done · ✕ not delivered · An open stop’s ribbon peaks at its typical time. Drag it to move the stop for today.",
  );
  const zooms = [
    button("−", () => zoomBy(0.5), { "data-key": "-", "aria-label": "Zoom out" }),
    button("+", () => zoomBy(2), { "data-key": "+", "aria-label": "Zoom in" }),
  ];
  return h(
    "section",
    "timeline",
    h("div", "legend", h("strong", "preview", "If you accept"), legend, zooms),
    scroller,
  );
}
