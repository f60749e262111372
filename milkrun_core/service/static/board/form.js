/** An action's form. A field follows the day until somebody types in it, and the service reads the texts. */

import { button, fill, h } from "../common/dom.js";
import { call } from "../common/http.js";
import { actionsFor } from "./actions.js";
import { slotList } from "./slots.js";

/** @import {Offer, Query, Typed, Understood} from "../common/types.js" */
/** @import {Action, DayEvent, Field} from "./actions.js" */
/** @import {Trial} from "./answer.js" */
/** @import {Session, Subject} from "./session.js" */
/** @typedef {HTMLInputElement | HTMLSelectElement} Control */

/** What a field's controls show until they are typed in. @param {Field} field */
const defaults = ({ label, value }) => [label].flat().map((_, index) => `${[value].flat()[index] ?? ""}`);

export class Form {
  element = h("div");
  /** @type {Map<string, Control[]>} */
  #controls = new Map();
  /** @type {Set<EventTarget | null>} */
  #touched = new Set();
  #queries = h("div");
  #form;
  #session;
  #subject;
  #action;
  #trial;

  /** @param {Session} session @param {Subject} subject @param {Action} action @param {Trial} trial */
  constructor(session, subject, action, trial) {
    this.#session = session;
    this.#subject = subject;
    this.#action = action;
    this.#trial = trial;
    const listeners = {
      onsubmit: (/** @type {Event} */ event) => {
        event.preventDefault();
        this.#ask();
      },
      // Enter asks from a list or a box as it does from a text.
      onkeydown: (/** @type {KeyboardEvent} */ event) => {
        if (event.key !== "Enter" || event.target instanceof HTMLButtonElement) return;
        event.preventDefault();
        this.#form.requestSubmit();
      },
      oninput: (/** @type {Event} */ event) => {
        this.#touched.add(event.target);
        trial.dismiss();
        if (event.target instanceof HTMLSelectElement) this.follow();
      },
    };
    const labels = action.fields.flatMap((field) => this.#draw(field));
    this.#form = h("form", { class: "row", ...listeners }, labels, h("button", "primary", "Ask"));
    trial.onSlot = (offer) => this.#take(offer);
    const slots = action.slots && h("div", "before-asking", slotList(session, subject.id, trial.onSlot));
    fill(this.element, this.#form, this.#queries, slots);
    this.#showDefaults();
  }

  focus() {
    const [first] = [...this.#controls.values()].flat();
    first.focus();
    if (first instanceof HTMLInputElement) first.select();
  }

  /** Shows the day's present values wherever nobody has typed. */
  follow() {
    const actions = actionsFor(this.#session, this.#subject, this.#chosen());
    this.#action = actions.find(({ name }) => name === this.#action.name) ?? this.#action;
    for (const field of this.#action.fields)
      if (!this.#controls.has(field.name)) this.#form.lastChild?.before(...this.#draw(field));
    for (const [name, controls] of this.#controls) {
      const gone = !this.#action.fields.some((field) => field.name === name);
      if (!gone) continue;
      for (const control of controls) control.closest("form > *")?.remove();
      this.#controls.delete(name);
    }
    this.#showDefaults();
  }

  /** @param {Field} field */
  #options({ type, options }) {
    const { places } = this.#session.day;
    if (type !== "position" || !places.length) return options;
    return places.map(([place, label]) => ({ label, value: { place } }));
  }

  /** @param {Field} field @returns {HTMLElement[]} */
  #draw(field) {
    const labels = [field.label].flat();
    const controls = labels.map(() => this.#control(field));
    this.#controls.set(field.name, controls);
    const look = `field ${this.#options(field) ? "list" : (field.type ?? "text")}-field`;
    const drawn = labels.map((label, index) => h("label", look, h("span", "", label), controls[index]));
    return drawn.length > 1 ? [h("div", "ends", drawn)] : drawn;
  }

  /** @param {Field} field @returns {Control} */
  #control(field) {
    const { name, type, optional, label } = field;
    if (this.#options(field)) return h("select", { name, "aria-label": label });
    if (type === "check") return h("input", { name, type: "checkbox" });
    const input = h("input", { name, required: !optional, autocomplete: "off" });
    if (type === "position") {
      input.placeholder = `Click on the map, or type ${this.#session.day.earth ? "latitude, longitude" : "x, y"}`;
      this.#session.onPick = (point) => {
        input.value = point.map((part) => Number(part.toFixed(5))).join(", ");
        input.dispatchEvent(new Event("input", { bubbles: true }));
        input.focus();
      };
    }
    return input;
  }

  #showDefaults() {
    for (const field of this.#action.fields) {
      for (const [index, control] of (this.#controls.get(field.name) ?? []).entries()) {
        const text = defaults(field)[index];
        if (control instanceof HTMLSelectElement) this.#list(control, field);
        else if (field.type !== "check" && !this.#touched.has(control) && control.value !== text)
          control.value = text;
      }
    }
  }

  /** Fills a list. What was chosen stays so, even if the day no longer offers it. @param {HTMLSelectElement} select @param {Field} field */
  #list(select, field) {
    const [chosen] = select.selectedOptions;
    const options = (this.#options(field) ?? []).map(({ label, value }) =>
      h("option", { value: JSON.stringify(value) }, label),
    );
    const kept = chosen && this.#touched.has(select);
    if (kept && !options.some(({ value }) => value === chosen.value)) options.push(chosen);
    const same = (/** @type {HTMLOptionElement} */ option, /** @type {number} */ index) =>
      option.isEqualNode(select.options[index]);
    if (options.length === select.length && options.every(same)) return;
    fill(select, options);
    if (kept) select.value = chosen.value;
  }

  /** The values of the lists and the boxes, which need no reading. */
  #chosen() {
    /** @type {Record<string, any>} */
    const values = {};
    for (const [name, [control]] of this.#controls) {
      if (control instanceof HTMLSelectElement) values[name] = JSON.parse(control.value || "null");
      else if (control.type === "checkbox") values[name] = control.checked;
    }
    return values;
  }

  #ask() {
    this.#trial.ask(() => this.#event());
  }

  /** The event that the form now describes, or nothing if a field must be settled first. @returns {Promise<DayEvent | null>} */
  async #event() {
    const [action, values, changed] = [this.#action, this.#chosen(), new Set()];
    /** @type {Typed[]} */
    const fields = [];
    for (const field of action.fields.filter(({ name }) => !(name in values))) {
      const { name, type = "text" } = field;
      const texts = (this.#controls.get(name) ?? []).map((control) => control.value.trim());
      if (texts.some((text, index) => text !== defaults(field)[index])) changed.add(name);
      if (!texts.some(Boolean)) continue;
      if (type === "text") values[name] = texts[0];
      else if (type !== "check") fields.push({ name, type, texts });
    }
    /** @type {Understood} */
    const read = await call(`${this.#session.path}/fields`, { fields });
    fill(
      this.#queries,
      read.queries.map((query) => this.#query(query)),
    );
    return read.queries.length ? null : action.event({ ...values, ...read.values }, changed);
  }

  /** @param {Query} query */
  #query({ name, words, choices }) {
    const label = [this.#action.fields.find((field) => field.name === name)?.label].flat().join(" – ");
    if (!choices.length) return h("p", { class: "problem", role: "alert" }, `${label}: ${words}.`);
    const buttons = choices.map((texts) =>
      button(texts.join(" to ").replaceAll("+1d", " next day"), () => {
        this.#type(name, texts);
        this.#ask();
      }),
    );
    return h("div", { class: "doubt", role: "alert" }, `${label}: ${words}?`, h("div", "row", buttons));
  }

  /** @param {string} name @param {string[]} texts */
  #type(name, texts) {
    for (const [index, control] of (this.#controls.get(name) ?? []).entries()) {
      control.value = texts[index];
      this.#touched.add(control);
    }
  }

  /** Asks for a slot, in place of all the hours in the form. @param {Offer} offer */
  #take({ window, from_next_cycle }) {
    const [lasting] = this.#controls.get("lasting") ?? [];
    if (from_next_cycle && lasting instanceof HTMLInputElement) lasting.checked = true;
    const [first, ...others] = this.#action.fields.filter(({ type }) => type === "window");
    if (!first) return;
    for (const { name } of others) this.#type(name, ["", ""]);
    this.#type(
      first.name,
      window.map((end) => this.#session.words.time(end)),
    );
    this.#ask();
  }
}
