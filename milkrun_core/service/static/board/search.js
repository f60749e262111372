/** Finds a customer or a vehicle by a few letters of its name. */

import { calls } from "../common/changes.js";
import { button, fill, h } from "../common/dom.js";
import { timeOf } from "./stops.js";

/** @import {Session, Subject} from "./session.js" */

const MOST_MATCHES = 8;

/** The letters that Unicode does not take apart into a plain one and an accent. @type {Record<string, string>} */
const LETTERS = { ø: "o", æ: "ae", œ: "oe", ß: "ss", ł: "l", đ: "d", ð: "d", þ: "th", ı: "i", ħ: "h" };

/** Lower case, without accents or punctuation. @param {string} text */
const plain = (text) =>
  text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[\p{M}\p{P}+]/gu, "")
    .replace(/\P{ASCII}/gu, (letter) => LETTERS[letter] ?? letter);

/** @param {Session} session @param {string} query @returns {(Subject & {name: string, about: string})[]} */
function matches(session, query) {
  const { day, words } = session;
  const when = new Map(
    [...calls(day.routes).values()]
      .reverse()
      .map(({ stop, route }) => [stop.id, `${route.vehicle} · ${timeOf(stop, words)}`]),
  );
  const customers = [...session.customers().values()].map(({ id, name, address = "", phone = "" }) => ({
    kind: /** @type {const} */ ("customer"),
    id,
    name,
    about: when.get(id) ?? "not served",
    text: `${name} ${id} ${address} ${phone.replace(/\D/g, "")}`,
  }));
  const vehicles = day.fleet.map(({ id }) => ({
    kind: /** @type {const} */ ("vehicle"),
    id,
    name: id,
    about: "vehicle",
    text: id,
  }));
  const wanted = plain(query).trim();
  const rank = (/** @type {{id: string, name: string}} */ each) =>
    [each.id, each.name].map(plain).includes(wanted) ? 0 : plain(each.name).startsWith(wanted) ? 1 : 2;
  return [...customers, ...vehicles]
    .filter((each) => wanted !== "" && wanted.split(/\s+/).every((word) => plain(each.text).includes(word)))
    .sort((one, other) => rank(one) - rank(other))
    .slice(0, MOST_MATCHES);
}

/** @param {Session} session */
export function search(session) {
  let found = matches(session, "");
  let active = 0;
  const list = h("div", { class: "matches", id: "matches", role: "listbox" });

  function render() {
    const options = found.map((each, index) => {
      const attributes = {
        id: `match-${index}`,
        role: "option",
        "aria-selected": `${index === active}`,
        onmousedown: () => close(each),
      };
      return h("div", attributes, h("span", "", each.name), h("span", "quiet", each.about));
    });
    fill(
      list,
      options,
      input.value.trim() !== "" && !found.length && h("div", "quiet", "Nobody has that name."),
    );
    input.setAttribute("aria-expanded", `${found.length > 0}`);
    input.setAttribute("aria-activedescendant", found.length ? `match-${active}` : "");
  }

  /** @param {Subject} [chosen] */
  function close(chosen) {
    [input.value, found] = ["", []];
    render();
    input.blur();
    if (chosen) session.choose({ kind: chosen.kind, id: chosen.id });
  }

  /** @param {KeyboardEvent} event */
  function onkeydown(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && found.length) active = (active + step + found.length) % found.length;
    else if (event.key === "Enter" && found.length) close(found[active]);
    else if (event.key === "Escape") close();
    else return;
    event.preventDefault();
    event.stopPropagation();
    render();
  }

  function oninput() {
    [found, active] = [matches(session, input.value), 0];
    render();
  }

  const label = "Find a customer or a vehicle";
  const input = h("input", {
    role: "combobox",
    "aria-label": label,
    "aria-controls": "matches",
    placeholder: `${label}  ( / )`,
    "data-key": "/",
    autocomplete: "off",
    oninput,
    onkeydown,
    onblur: () => close(),
  });
  const other = button("New…", () => session.choose({ kind: "other", id: "" }), {
    "data-key": "n",
    disabled: session.day.pace === "over",
  });
  return h("div", "search", input, other, list);
}
