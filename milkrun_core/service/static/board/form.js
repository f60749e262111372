/** Draws an action's fields, and reads what was typed into them. */

import { fill, h, problem } from "../common/dom.js";
import { slotList } from "./answer.js";

/** @import {Offer} from "../common/types.js" */
/** @import {Action, Field} from "./actions.js" */
/** @import {Trial} from "./answer.js" */
/** @import {Session} from "./session.js" */

/** A number with a decimal point or comma. @param {string} text */
function number(text) {
  const value = text.trim() ? Number(text.replace(",", ".")) : Number.NaN;
  if (!Number.isFinite(value)) throw new Error(`“${text}” is not a number.`);
  return value;
}

/** @param {Session} session @param {Field} field @param {string} text */
function read({ day, words }, { type }, text) {
  if (type === "time") return words.typed(text);
  if (type === "number") return number(text);
  if (type === "load") return text.split("/").map(number);
  if (type !== "position") return text;
  if (day.places.length) return { place: text };
  const parts = text.split(/,\s+|;\s*|\s+/);
  const [first, second, ...more] = (parts.length > 1 ? parts : text.split(",")).map(number);
  if (second === undefined || more.length) throw new Error("Give two coordinates, or click on the map.");
  return day.earth ? { lat: first, lon: second } : { x: first, y: second };
}

/** @param {Session} session @param {Field} field */
function control(session, { name, type, value, options, optional }) {
  const { places, earth } = session.day;
  const choices = type === "position" && places.length ? places.map((place) => [place, place]) : options;
  if (choices)
    return h(
      "select",
      { name },
      choices.map(([key, label]) => h("option", { value: key }, label)),
    );
  if (type === "check") return h("input", { name, type: "checkbox" });
  const input = h("input", { name, value, required: !optional, autocomplete: "off" });
  if (type === "position") {
    input.placeholder = `Click on the map, or type ${earth ? "latitude, longitude" : "x, y"}`;
    session.onPick = (point) => {
      input.value = point.map((part) => Number(part.toFixed(5))).join(", ");
      input.dispatchEvent(new Event("input", { bubbles: true }));
      input.focus();
    };
  }
  return input;
}

/** @param {Session} session @param {Action} action @param {Trial} trial */
export function form(session, action, trial) {
  const [controls, status] = [action.fields.map((field) => control(session, field)), h("div")];

  /** @param {Event} [event] */
  function onsubmit(event) {
    event?.preventDefault();
    try {
      const values = action.fields.map((field, index) => {
        const [input, text] = [controls[index], controls[index].value.trim()];
        if (input instanceof HTMLInputElement && field.type === "check") return [field.name, input.checked];
        return [field.name, text ? read(session, field, text) : undefined];
      });
      fill(status);
      trial.ask(action.event(Object.fromEntries(values)));
    } catch (error) {
      fill(status, problem(error));
    }
  }

  /** @param {Offer} offer */
  function take({ window, from_next_cycle }) {
    const lasting = controls.find((each) => each.name === "lasting");
    if (from_next_cycle && lasting instanceof HTMLInputElement) lasting.checked = true;
    for (const [index, name] of ["from", "to"].entries()) {
      const input = controls.find((each) => each.name === name);
      if (input) input.value = session.words.time(window[index]);
    }
    onsubmit();
  }

  /** Enter asks from a list or a box as it does from a text. @param {KeyboardEvent} event */
  function onkeydown(event) {
    if (event.key !== "Enter" || event.target instanceof HTMLButtonElement) return;
    event.preventDefault();
    element.requestSubmit();
  }

  trial.onSlot = take;
  const fields = action.fields.map((field, index) =>
    h("label", `field ${field.type ?? "text"}-field`, field.label, controls[index]),
  );
  const element = h(
    "form",
    { class: "row", onsubmit, onkeydown, oninput: () => trial.dismiss() },
    fields,
    h("button", "primary", "Ask"),
  );
  const slots =
    action.slots && session.subject && h("div", "before-asking", slotList(session, session.subject.id, take));
  return h("div", "", element, status, slots);
}
