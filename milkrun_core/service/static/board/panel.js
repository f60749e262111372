/** The card of the chosen customer or vehicle: what is planned, what can be asked, and the answer. */

import { breaksOn, serves } from "../common/changes.js";
import { button, fill, h } from "../common/dom.js";
import { count, figure, task } from "../common/words.js";
import { actionsFor } from "./actions.js";
import { Trial } from "./answer.js";
import { form } from "./form.js";
import { risk, spare } from "./lists.js";

/** @import {Children} from "../common/dom.js" */
/** @import {DayEvent} from "../common/types.js" */
/** @import {Action} from "./actions.js" */
/** @import {Session} from "./session.js" */

/** @param {[string, Children][]} rows Those without a value are left out. */
const facts = (rows) =>
  h(
    "dl",
    "facts",
    rows.filter(([, value]) => value).map(([name, value]) => [h("dt", "", name), h("dd", "", value)]),
  );

/** @param {Session} session @param {string} id */
function aboutCustomer(session, id) {
  const { day, words } = session;
  const [site, left] = [session.customers().get(id), day.unserved.find((each) => each.id === id)];
  const visits = session.chosenCalls(day).map(({ stop, route, index }) => {
    const vehicle = button(route.vehicle, () => session.choose({ kind: "vehicle", id: route.vehicle }), {
      class: "link",
    });
    const state = index < route.done ? "done" : h("span", risk(stop, words), spare(stop, words));
    return facts([
      ["At", stop.role !== "" && stop.name],
      ["Vehicle", [vehicle, `, stop ${index + 1} of ${route.stops.length}`, stop.pinned && ", pinned"]],
      ["There", [h("strong", "", words.range(stop.start)), " · ", state]],
      ["Hours", words.window(stop.window)],
      ["Goods", task(stop)],
    ]);
  });
  const details = facts([
    ["Address", site?.address],
    ["Phone", site?.phone],
    ["Note", site?.note],
  ]);
  return [
    visits,
    details,
    left && h("p", "late", `Not served: ${left.reason}.`),
    !site && h("p", "quiet", "No longer on the books."),
  ].flat();
}

/** @param {Session} session @param {string} id */
function aboutVehicle(session, id) {
  const { day, words } = session;
  const route = day.routes.find((each) => each.vehicle === id);
  if (!route) return [h("p", "quiet", "It has no stops.")];
  const km = words.km([route]);
  const rests = (/** @type {number} */ leg) =>
    breaksOn(route, leg, words).map((text) => h("li", "quiet", text));
  const stops = route.stops.map((stop, index) => {
    const name = serves(stop) ? stop.name : `${stop.name} (${task(stop)})`;
    const label = h(
      "span",
      "spread",
      `${index < route.done ? "✓" : index + 1} ${name}`,
      h("span", risk(stop, words) || "quiet", words.range(stop.start)),
    );
    return [
      ...rests(index),
      h(
        "li",
        "",
        button(label, () => session.choose({ kind: "customer", id: stop.id, drop: stop.drop }), {
          disabled: !serves(stop),
        }),
      ),
    ];
  });
  return [
    facts([
      ["Leaves", `${words.time(route.depart, Math.floor)} from ${route.start.name}`],
      ["Back", route.broken_down ? h("span", "late", "broken down") : words.range(route.return)],
      ["In all", [km !== null && `${figure(km, 1)} km · `, words.cost(route.cost ?? 0)]],
    ]),
    h(
      "details",
      "",
      h("summary", "", count(route.stops.length, "stop")),
      h("ul", "rows", stops, rests(route.stops.length)),
    ),
  ];
}

export class Panel {
  element = h("section", { class: "panel", "aria-label": "Call" });
  #about = h("div");
  #actions = h("div", "actions");
  #form = h("div");
  #session;
  #trial;

  /** @param {Session} session */
  constructor(session) {
    this.#session = session;
    this.#trial = new Trial(session);
    session.on(["subject"], () => this.#open());
    session.on(["day"], () => this.#describe());
  }

  /** Tries an event without a form, as after a drag. @param {DayEvent} event */
  ask(event) {
    this.#trial.ask(event);
  }

  #open() {
    const session = this.#session;
    const { subject } = session;
    this.#clear();
    if (!subject) return fill(this.element);
    const name = {
      customer: session.customers().get(subject.id)?.name ?? subject.id,
      vehicle: subject.id,
      other: "What has come up?",
    }[subject.kind];
    const close = button("Close", () => session.choose(null), { "data-key": "Escape" });
    const buttons = actionsFor(session, subject).map((action, index) =>
      button(
        [h("kbd", { "aria-hidden": "true" }, index + 1), action.label],
        () => this.#begin(action, index),
        { "data-key": `${index + 1}` },
      ),
    );
    const number =
      subject.kind === "customer" && name !== subject.id && h("small", "quiet", ` · ${subject.id}`);
    fill(
      this.element,
      h("h2", "spread", h("span", "", name, number), close),
      this.#about,
      fill(this.#actions, buttons),
      this.#form,
      this.#trial.element,
    );
    this.#describe();
    this.element.parentElement?.scrollTo(0, 0);
  }

  #clear() {
    this.#session.onPick = null;
    this.#trial.dismiss();
    fill(this.#form);
  }

  #describe() {
    const { subject } = this.#session;
    const about =
      subject && { customer: aboutCustomer, vehicle: aboutVehicle, other: () => [] }[subject.kind];
    fill(this.#about, about?.(this.#session, subject?.id ?? ""));
  }

  /** @param {Action} action @param {number} chosen */
  #begin(action, chosen) {
    this.#clear();
    for (const [index, each] of [...this.#actions.children].entries())
      each.setAttribute("aria-pressed", `${index === chosen}`);
    if (!action.fields.length) return this.ask(action.event({}));
    fill(this.#form, form(this.#session, action, this.#trial));
    const first = this.#form.querySelector("input, select");
    if (first instanceof HTMLElement) first.focus();
    if (first instanceof HTMLInputElement) first.select();
  }
}
