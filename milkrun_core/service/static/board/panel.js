/** The card of whatever is chosen, with what can be said about it, the form for that, and the answer. */

import { button, fill, h } from "../common/dom.js";
import { actionsFor } from "./actions.js";
import { Trial } from "./answer.js";
import { customerCard, vehicleCard } from "./cards.js";
import { Form } from "./form.js";

/** @import {DayEvent} from "./actions.js" */
/** @import {Session, Subject} from "./session.js" */

export class Panel {
  element = h("section", { class: "panel", "aria-label": "Call" });
  #card = h("div");
  #actions = h("div", "actions");
  #place = h("div");
  /** @type {Form | null} */
  #form = null;
  /** The name of the action that is open. */
  #begun = "";
  #session;
  #trial;

  /** @param {Session} session */
  constructor(session) {
    this.#session = session;
    this.#trial = new Trial(session);
    session.on(["subject"], () => this.#open());
    session.on(["day"], () => this.#follow());
  }

  /** Chooses a subject, and tries an event without a form. @param {Subject} subject @param {DayEvent} event @param {number | null} [redone] */
  ask(subject, event, redone) {
    this.#session.choose(subject);
    this.#trial.ask(() => event, redone);
  }

  /** Opens the action of this name, if the chosen subject has one. @param {string} name */
  begin(name) {
    const [session, { subject }] = [this.#session, this.#session];
    const action = subject && actionsFor(session, subject).find((each) => each.name === name);
    if (!subject || !action) return;
    this.#clear();
    this.#begun = name;
    this.#offer(subject);
    if (!action.fields.length) return void this.#trial.ask(() => action.event({}, new Set()));
    this.#form = new Form(session, subject, action, this.#trial);
    fill(this.#place, this.#form.element);
    this.#form.focus();
  }

  #open() {
    const session = this.#session;
    const { subject } = session;
    this.#clear();
    fill(this.#card);
    if (!subject) return void fill(this.element);
    const name = {
      customer: session.customers().get(subject.id)?.name ?? "A customer",
      vehicle: subject.id,
      other: "What has come up?",
      history: "A correction",
    }[subject.kind];
    const close = button("Close", () => session.choose(null), { "data-key": "Escape" });
    const title = h("h2", "spread", h("span", "", name), close);
    fill(this.element, title, this.#card, this.#actions, this.#place, this.#trial.element);
    this.#follow();
    this.element.parentElement?.scrollTo(0, 0);
  }

  #clear() {
    this.#session.onPick = null;
    this.#trial.dismiss();
    this.#form = null;
    this.#begun = "";
    fill(this.#place);
  }

  #follow() {
    const [session, { subject }] = [this.#session, this.#session];
    if (!subject) return;
    const unfolded = this.#card.querySelector("details")?.open ?? false;
    if (subject.kind === "customer") fill(this.#card, customerCard(session, subject.id));
    if (subject.kind === "vehicle") fill(this.#card, vehicleCard(session, subject.id, unfolded));
    this.#offer(subject);
    this.#form?.follow();
  }

  /** @param {Subject} subject */
  #offer(subject) {
    const buttons = actionsFor(this.#session, subject).map(({ name, label }, index) => {
      const key = index < 9 && `${index + 1}`;
      const attributes = { "data-key": key, "aria-pressed": `${name === this.#begun}` };
      return button(
        [key && h("kbd", { "aria-hidden": "true" }, key), label],
        () => this.begin(name),
        attributes,
      );
    });
    fill(this.#actions, buttons);
  }
}
