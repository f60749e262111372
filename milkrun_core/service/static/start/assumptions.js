/** Fields for the values that a draft had to assume. */

import { h } from "../common/dom.js";

/** @import {ShownAssumption} from "../common/types.js" */

/** @type {Record<string, string>} */
const TITLES = {
  cycle_start: "The day starts",
  window_rule: "By closing time",
  depot: "Depot",
  vehicles: "Vehicles",
  "vehicles.count": "Vehicles",
  "fleet.holds": "Each holds",
  "vehicles.shift": "Shift",
  "travel.speed": "Speed",
  "travel.detour": "Detour",
  "travel.spread": "Fast and slow days",
  "customers.defaults": "Where a cell is blank",
  length_unit: "Unit of x and y",
};

/** @type {Record<string, Record<string, string>>} */
const CHOICES = { window_rule: { start: "service has started", finish: "service has finished" } };

/**
 * An input for each number or text within a value, however it is nested.
 * @param {any} value @param {string} name @param {string} id
 * @returns {{element: HTMLElement, read: () => unknown}}
 */
function editor(value, name, id) {
  if (value !== null && typeof value === "object") {
    const listed = Array.isArray(value);
    const parts = Object.entries(value).map(([key, part]) => ({
      key,
      ...editor(part, `${name} ${key}`, `${id}-${key}`),
    }));
    const labelled = parts.map(({ key, element }) => (listed ? element : h("span", "field", key, element)));
    const read = () =>
      listed
        ? parts.map((part) => part.read())
        : Object.fromEntries(parts.map((part) => [part.key, part.read()]));
    return { element: h("span", "parts", labelled), read };
  }
  const options = Object.entries(CHOICES[id] ?? {}).map(([key, words]) =>
    h("option", { value: key, selected: key === value }, words),
  );
  const attributes = { id: `value-${id}`, "aria-label": name };
  const element = options.length
    ? h("select", attributes, options)
    : h("input", { ...attributes, value: `${value ?? ""}` });
  // The service reads anything but a plain number, as it would read a cell of a sheet.
  const read = () => {
    if (element.value === `${value ?? ""}`) return value;
    if (typeof value === "boolean") return element.value === "true";
    const plain = typeof value === "number" && /^-?\d+(\.\d\d?)?$/.test(element.value);
    return plain ? Number(element.value) : element.value || null;
  };
  return { element, read };
}

/** These depend on each other, so correcting one keeps the others as they are shown. */
const KEPT_TOGETHER = ["vehicles.count", "fleet.holds", "travel.speed"];

/** The columns, the rows and the matrices are settled by the table and by questions. */
const ELSEWHERE = /^customers\.(?!defaults)|^travel\.(typical|low|high|distance|cost)/;

/** The fields of a draft. One that has been typed in, or has the focus, is never rebuilt. */
export class Assumptions {
  element = h("div");
  /** @type {Record<string, unknown>} */
  corrections = {};
  /** @type {Map<string, {row: HTMLElement, shown: unknown, read: () => unknown}>} */
  #fields = new Map();
  #changed;

  /** @param {() => void} changed */
  constructor(changed) {
    this.#changed = changed;
  }

  clear() {
    this.corrections = {};
    this.#fields.clear();
    this.element.replaceChildren();
  }

  /** @param {ShownAssumption[]} assumed */
  show(assumed) {
    for (const [key, { row }] of this.#fields) {
      const corrected = key in this.corrections && key !== "fleet.holds";
      if (corrected || assumed.some((each) => each.key === key)) continue;
      row.remove();
      this.#fields.delete(key);
    }
    for (const each of assumed.filter(({ key }) => !ELSEWHERE.test(key))) {
      const old = this.#fields.get(each.key);
      const inUse = each.key in this.corrections || old?.row.contains(document.activeElement);
      const outline = (/** @type {any} */ value) => JSON.stringify(inUse ? Object.keys(value ?? 0) : value);
      if (old && outline(old.shown) === outline(each.value)) continue;
      const field = this.#field(each);
      if (old) old.row.replaceWith(field.row);
      else this.element.append(field.row);
      this.#fields.set(each.key, field);
    }
  }

  /** @param {ShownAssumption} assumed */
  #field({ key, value, why }) {
    const title = TITLES[key] ?? key.replace(/[._]/g, " ");
    const { element, read } = editor(value, title, key);
    const reason = key in CHOICES ? "" : why.replaceAll("`", "");
    const onchange = () => {
      for (const each of KEPT_TOGETHER.includes(key) ? KEPT_TOGETHER : [key]) {
        const field = this.#fields.get(each);
        if (field) this.corrections[each] = field.read();
      }
      this.#changed();
    };
    const content = h("div", "", element, h("small", "quiet", reason));
    const row = h("div", { class: "assumed", onchange }, h("strong", "", title), content);
    return { row, shown: value, read };
  }
}
