/** The map: routes, stops, and where each vehicle should be now. */

import { h } from "../common/dom.js";
import { call } from "../common/http.js";
import { typical } from "../common/words.js";
import { isCall, level, SIGNS } from "./stops.js";

/** @import {Pair, RouteView, SiteView} from "../common/types.js" */
/** @import {Session} from "./session.js" */

/** With no more stops than this, each carries its number and name. Otherwise only the chosen route's do. */
const FEW_STOPS = 40;
const RED = "#c62828";

/** The sites of a route that have coordinates, each with its typical times. @param {RouteView} route */
function waypoints(route) {
  const back = typical(route.return);
  const all = [
    { point: route.start.point, arrive: route.depart, leave: route.depart },
    ...route.stops.map((stop) => ({
      point: stop.point,
      arrive: typical(stop.arrive),
      leave: typical(stop.leave),
    })),
    { point: route.end?.point, arrive: back, leave: back },
  ];
  return all.flatMap(({ point, ...times }) => (point ? [{ point, ...times }] : []));
}

/** The point at a share of the way along a line. @param {Pair[]} line @param {number} share @returns {Pair} */
function along(line, share) {
  const lengths = line
    .slice(1)
    .map((point, index) => Math.hypot(point[0] - line[index][0], point[1] - line[index][1]));
  let left = share * lengths.reduce((sum, length) => sum + length, 0);
  for (const [index, length] of lengths.entries()) {
    const [from, to] = [line[index], line[index + 1]];
    if (left < length)
      return [from[0] + ((to[0] - from[0]) * left) / length, from[1] + ((to[1] - from[1]) * left) / length];
    left -= length;
  }
  return line[line.length - 1];
}

/** Puts each name to the right of its pin, or else to the left, or else hides it. @param {HTMLElement} container */
function placeNames(container) {
  const names = [".pin.chosen span", ".pin:not(.chosen) span"].flatMap((which) => [
    ...container.querySelectorAll(which),
  ]);
  const taken = [...container.querySelectorAll(".pin b")].map((dot) => dot.getBoundingClientRect());
  const covers = (/** @type {DOMRect} */ box) =>
    taken.some(
      (other) =>
        box.left < other.right && other.left < box.right && box.top < other.bottom && other.top < box.bottom,
    );
  for (const name of names) {
    for (const side of ["", "left", "covered"]) {
      name.className = side;
      const box = name.getBoundingClientRect();
      if (covers(box) && !name.closest(".chosen")) continue;
      taken.push(box);
      break;
    }
  }
}

/** @param {Session} session @param {HTMLElement} container */
export function drawMap(session, container) {
  const { earth } = session.day;
  const { tiles, credit, roads } = session.setup;
  /** Leaflet wants north first, and its own inverse. @param {Pair} point @returns {Pair} */
  const at = (point) => (earth ? point : [point[1], point[0]]);
  const pointsOf = (/** @type {typeof session.plan} */ { bases, routes, unserved }) =>
    [...bases, ...routes.flatMap((route) => route.stops), ...unserved].flatMap((site) =>
      site.point ? [at(site.point)] : [],
    );
  let points = pointsOf(session.day);
  if (points.length < 2) return container.remove();

  const plane = earth ? { maxZoom: 19 } : { crs: L.CRS.Simple, minZoom: -20, maxZoom: 20 };
  const map = L.map(container, { ...plane, preferCanvas: true, zoomSnap: 0.25, zoomAnimation: false });
  const showAll = () =>
    map.fitBounds(points, { paddingTopLeft: [60, 30], paddingBottomRight: [130, 30], animate: false });
  showAll();
  if (earth) L.control.scale({ imperial: false }).addTo(map);
  if (earth && tiles)
    L.tileLayer(tiles, { attribution: h("span", "", credit).innerHTML, maxZoom: 19 }).addTo(map);
  const [drawn, vehicles] = [L.layerGroup().addTo(map), L.layerGroup().addTo(map)];

  /** @type {Map<string, Pair[][] | null>} */
  const shapes = new Map();
  let fetching = Promise.resolve();
  let redraw = 0;

  /** A route's legs: along the roads once OSRM has given them, and straight until then. @param {RouteView} route */
  function legs(route) {
    const way = waypoints(route).map((each) => each.point);
    const key = way.join(";");
    if (roads && earth && way.length > 1 && !shapes.has(key)) {
      shapes.set(key, null);
      const keep = (/** @type {Pair[][]} */ found) => {
        shapes.set(key, found);
        clearTimeout(redraw);
        redraw = setTimeout(draw, 150);
      };
      const complain = () => void map.attributionControl.setPrefix("OSRM gave no roads for some routes");
      fetching = fetching.then(() => call("/board/roads", { points: way }).then(keep, complain));
    }
    return way
      .slice(1)
      .map((point, index) => [way[index], ...(shapes.get(key)?.[index] ?? []), point].map(at));
  }

  /** @param {SiteView} site @param {{label: string, colour: string, look: string, named: boolean, faint?: boolean, onclick?: () => void}} pin */
  function mark(site, { label, colour, look, named, faint, onclick }) {
    if (!site.point) return;
    const html = h(
      "div",
      { class: `pin ${look}${faint ? " faint" : ""}`, style: { "--colour": colour } },
      h("b", "", label),
      h("span", "", site.name),
    );
    const late = look.includes("late");
    const dot = {
      radius: late ? 5 : 3,
      stroke: false,
      fillColor: late ? RED : colour,
      fillOpacity: faint && !late ? 0.3 : 0.9,
    };
    const icon = L.divIcon({ html, className: "", iconSize: [0, 0] });
    const marker = named
      ? L.marker(at(site.point), { icon, keyboard: false, zIndexOffset: look.includes("chosen") ? 1000 : 0 })
      : L.circleMarker(at(site.point), dot).bindTooltip(h("span", "", site.name));
    marker
      .on("click", () => (session.onPick && site.point ? session.onPick(site.point) : onclick?.()))
      .addTo(drawn);
  }

  function draw() {
    const { plan, words, subject } = session;
    const chosen = session.chosenVehicles();
    const few =
      plan.routes.reduce((sum, route) => sum + route.stops.length, plan.unserved.length) <= FEW_STOPS;
    const look = (/** @type {SiteView} */ site) =>
      subject?.kind === "customer" && subject.id === site.id ? " chosen" : "";
    container.classList.toggle("crowded", !few);
    const leftOut = new Set(plan.unserved.map(({ id }) => id));
    drawn.clearLayers();
    for (const route of plan.routes) {
      const [colour, own] = [session.colour(route.vehicle), chosen.includes(route.vehicle)];
      const faint = chosen.length > 0 && !own;
      // Among many routes, the legs from and to the depot would hide everything else.
      const line = plan.routes.length > 15 && !own ? legs(route).slice(1, -1) : legs(route);
      L.polyline(line, {
        color: colour,
        weight: own ? 3.5 : few ? 2.5 : 1.5,
        opacity: faint ? 0.25 : 0.8,
        interactive: false,
      }).addTo(drawn);
      for (const [index, stop] of route.stops.entries()) {
        const onclick = () => session.choose({ kind: "customer", id: stop.id, drop: stop.drop });
        const label = SIGNS[stop.state] || `${index + 1}`;
        if (isCall(stop) && !stop.reload)
          mark(stop, {
            label,
            colour,
            look: `${stop.state} ${stop.role === "fetch" ? "fetch " : ""}${leftOut.has(stop.id) ? "late" : level(stop, words)}${look(stop)}`,
            named: few || own,
            faint,
            onclick,
          });
      }
    }
    const pinned = new Set(plan.routes.flatMap((route) => route.stops.filter(isCall).map((stop) => stop.id)));
    for (const left of plan.unserved.filter(({ id }) => !pinned.has(id))) {
      const onclick = () => session.choose({ kind: "customer", id: left.id });
      mark(left, {
        label: "!",
        colour: left.skipped ? "#8794a0" : RED,
        look: (left.skipped ? "" : "late") + look(left),
        named: few || look(left) !== "",
        onclick,
      });
    }
    for (const base of plan.bases) mark(base, { label: "", colour: "#1c2630", look: "base", named: true });
    placeNames(container);
    drawVehicles();
  }

  function drawVehicles() {
    const { now } = session.day;
    vehicles.clearLayers();
    for (const route of session.plan.routes) {
      const way = waypoints(route);
      const next = way.findIndex((each) => each.leave > now);
      if (next < 1) continue;
      const share = (now - way[next - 1].leave) / (way[next].arrive - way[next - 1].leave || 1);
      const html = h("div", {
        class: "van",
        title: `${route.vehicle} should be about here`,
        style: { "--colour": session.colour(route.vehicle) },
      });
      const marker = L.marker(along(legs(route)[next - 1], share), {
        icon: L.divIcon({ html, className: "", iconSize: [0, 0] }),
        keyboard: false,
        zIndexOffset: -1000,
      });
      marker.on("click", () => session.choose({ kind: "vehicle", id: route.vehicle })).addTo(vehicles);
    }
  }

  function follow() {
    draw();
    tidy();
    const routes = session.plan.routes.filter((route) => session.chosenVehicles().includes(route.vehicle));
    const own = [
      ...routes.flatMap((route) => route.stops),
      ...session.plan.unserved.filter((left) => left.id === session.subject?.id),
    ];
    const shown = own.flatMap((site) => (site.point ? [at(site.point)] : []));
    if (shown.length && (points.length > 5 * FEW_STOPS || !map.getBounds().contains(shown))) {
      map.fitBounds(shown, { padding: [90, 50], maxZoom: map.getBoundsZoom(points) + 3.5, animate: false });
    }
  }

  map.on("click", ({ latlng }) => session.onPick?.(at([latlng.lat, latlng.lng])));
  map.on("zoomend", () => placeNames(container));
  let untouched = true;
  for (const type of ["pointerdown", "wheel", "keydown"]) {
    container.addEventListener(type, () => {
      untouched = false;
    });
  }
  const tidy = () => untouched && !session.subject && showAll();
  new ResizeObserver(() => map.invalidateSize() && tidy()).observe(container);
  session.on(["plan"], () => {
    draw();
    const known = new Set(points.map(String));
    points = pointsOf(session.plan);
    const fresh = points.filter((point) => !known.has(String(point)));
    if (fresh.length && !map.getBounds().contains(fresh)) showAll();
  });
  session.on(["subject"], follow);
  draw();
}
