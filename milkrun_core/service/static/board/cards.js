/** What is planned and known of a customer or a vehicle. */

import { breaksOn } from "../common/changes.js";
import { button, h } from "../common/dom.js";
import { count, figure, sentence, task } from "../common/words.js";
import { isCall, level, SIGNS, stateOf, timeOf } from "./stops.js";

/** @import {Children} from "../common/dom.js" */
/** @import {RiskView, RouteView} from "../common/types.js" */
/** @import {Words} from "../common/words.js" */
/** @import {Session} from "./session.js" */

/** @param {[string, Children][]} rows Those without a value are left out. */
const facts = (rows) =>
  h(
    "dl",
    "facts",
    rows.filter(([, value]) => value).map(([name, value]) => [h("dt", "", name), h("dd", "", value)]),
  );

/** @param {readonly RiskView[]} risks */
const warnings = (risks) => risks.map((risk) => h("p", "late", risk.words));

/** @param {Session} session @param {string} id */
export function customerCard(session, id) {
  const { day, words } = session;
  const [site, left] = [session.customers().get(id), day.unserved.find((each) => each.id === id)];
  const risks = day.risks.filter((risk) => risk.customer === id);
  const time = (/** @type {number | undefined} */ at) => at !== undefined && words.time(at);
  const visits = session.visitsTo(id).map(({ stop, route, index }) => {
    const choose = () => session.choose({ kind: "vehicle", id: route.vehicle });
    const vehicle = button(route.vehicle, choose, { class: "link" });
    const state = h("span", level(stop, words), stateOf(stop, words));
    return facts([
      ["At", stop.role !== "" && stop.name],
      ["Vehicle", [vehicle, `, stop ${index + 1} of ${route.stops.length}`, stop.pinned && ", pinned"]],
      ["There", [h("strong", "", timeOf(stop, words)), " · ", state]],
      ["Promised", stop.promised && words.range(stop.promised)],
      ["Hours", !stop.pass && (stop.windows ?? [stop.window]).map((each) => words.window(each)).join(", ")],
      ["Ready", time(stop.release)],
      ["Due in", time(stop.due)],
      ["Goods", !stop.pass && task(stop)],
    ]);
  });
  const unplanned = session.visitsTo(id).some(({ stop }) => !stop.pass) ? undefined : left;
  const details = facts([
    ["Hours", unplanned?.windows?.map((each) => words.window(each)).join(", ")],
    ["Ready", time(unplanned?.release)],
    ["Due in", time(unplanned?.due)],
    ["Goods", unplanned && task(unplanned)],
    ["Address", site?.address],
    ["Phone", site?.phone],
    ["Note", site?.note],
  ]);
  return [
    ...visits,
    details,
    ...warnings(risks),
    left && !left.risks?.length && h("p", "late", sentence(`not served: ${left.reason}`)),
    !site && h("p", "quiet", "No longer on the books."),
  ];
}

/** @param {RouteView} route @param {Words} words */
function ending(route, words) {
  if (route.broken_down) return h("span", "late", "broken down");
  if (route.returned !== undefined) return `${words.time(route.returned, Math.floor)}, reported`;
  return words.range(route.return);
}

/** @param {Session} session @param {string} id @param {boolean} unfolded Whether its stops are shown. */
export function vehicleCard(session, id, unfolded) {
  const { day, words } = session;
  const route = day.routes.find((each) => each.vehicle === id);
  if (!route) return [h("p", "quiet", "It has no stops.")];
  const km = words.km([route]);
  const rests = (/** @type {number} */ leg) =>
    breaksOn(route, leg, words).map((text) => h("li", "quiet", text));
  const stops = route.stops.map((stop, index) => {
    const served = isCall(stop) && !stop.reload;
    const label = h(
      "span",
      { class: "spread", title: stateOf(stop, words) },
      `${(isCall(stop) && SIGNS[stop.state]) || index + 1} ${served ? stop.name : `${stop.name} (${task(stop)})`}`,
      h(
        "span",
        level(stop, words) || "quiet",
        timeOf(stop, words),
        stop.state === "presumed" && ", presumed",
      ),
    );
    const choose = () => session.choose({ kind: "customer", id: stop.id, drop: stop.drop });
    return [...rests(index), h("li", "", button(label, choose, { disabled: !served }))];
  });
  const followed = route.tracked ? "by its reports alone" : "by the plan, so past stops are presumed done";
  return [
    facts([
      [
        "Leaves",
        route.stops.length > 0 && `${words.time(route.depart, Math.floor)} from ${route.start.name}`,
      ],
      ["Back", ending(route, words)],
      ["In all", [km !== null && `${figure(km, 1)} km · `, words.cost(route.cost ?? 0)]],
      ["Followed", followed],
    ]),
    ...warnings(
      day.risks.filter((risk) => risk.vehicle === id && (risk.kind === "overdue" || !risk.customer)),
    ),
    h(
      "details",
      { open: unfolded },
      h("summary", "", count(route.stops.length, "stop")),
      h("ul", "rows", stops, rests(route.stops.length)),
    ),
  ];
}
