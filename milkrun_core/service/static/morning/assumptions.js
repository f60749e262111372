/** Fields for the values that a draft had to assume. */

import { h } from "../common/dom.js";

/** @typedef {{key: string, value: unknown, why: string}} Assumption */

/** @type {Record<string, string>} */
const TITLES = {
  cycle_start: "The day starts",
  window_rule: "By closing time",
  depot: "Depot",
  vehicles: "Vehicles",
  "vehicles.count": "Vehicles",
  "vehicles.capacity": "Each holds",
  "vehicles.shift": "Shift",
  "travel.speed": "Speed",
  "travel.detour": "Detour",
  "travel.spread": "Fast and slow days",
  "customers.defaults": "Where a cell is blank",
  "customers.where": "Rows to plan",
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
  const read = () => {
    const number = Number(element.value.replace(",", "."));
    if (typeof value === "boolean") return element.value === "true";
    return typeof value === "number" && element.value && Number.isFinite(number)
      ? number
      : element.value || null;
  };
  return { element, read };
}

/** @param {Assumption} assumed @param {(corrections: Record<string, unknown>) => void} correct */
export function assumption({ key, value, why }, correct) {
  const title = TITLES[key] ?? key.replace(/[._]/g, " ");
  const { element, read } = editor(value, title, key);
  const reason = key in CHOICES ? "" : why.replaceAll("`", "");
  const onchange = () => correct({ [key]: read() });
  return h(
    "div",
    { class: "assumed", id: `assumed-${key}`, onchange },
    h("strong", "", title),
    h("div", "", element, h("small", "quiet", reason)),
  );
}
