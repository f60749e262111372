/** Shows how a sheet was read, takes corrections, and starts the plan. */

import { button, fill, h, problem } from "../common/dom.js";
import { call } from "../common/http.js";
import { count, sentence } from "../common/words.js";
import { assumption } from "./assumptions.js";

/** @import {Setup} from "../common/types.js" */
/** @typedef {{title: string, example: string, key: string, why: string, label: string}} Column */
/**
 * @typedef {object} Draft An instance's own file comes with `instance` and `notes` alone.
 * @property {any} instance
 * @property {string[]} notes
 * @property {string[]} [keys]
 * @property {string[]} [sheets]
 * @property {string} [sheet]
 * @property {Column[]} [columns]
 * @property {import("./assumptions.js").Assumption[]} [assumed]
 * @property {{text: string, key: string, value: unknown}[]} [questions]
 * @property {string[]} [faults]
 */

/** @type {Record<string, string>} */
const MEANINGS = {
  id: "customer number",
  lat: "latitude",
  lon: "longitude",
  demand: "quantity to deliver",
  pickup: "quantity to collect",
  service: "time at the stop",
  window: "opening hours",
  where: "which rows to plan",
  release: "ready at the depot",
  due: "back at the depot by",
};

/** Today until noon, and tomorrow after that. */
function likelyDate() {
  const soon = new Date(Date.now() + 12 * 3600e3);
  return new Date(soon.getTime() - soon.getTimezoneOffset() * 60e3).toISOString().slice(0, 10);
}

/** @param {File} file @param {Setup} setup */
export async function showDraft(file, setup) {
  /** @type {Record<string, unknown>} */
  let answers = {};
  let sheet = "";
  const ask = () => {
    const query = new URLSearchParams({ name: file.name, answers: JSON.stringify(answers) });
    if (sheet) query.set("sheet", sheet);
    return call(`/board/drafts?${query}`, file);
  };
  /** @type {Draft} */
  let draft = await ask();
  let reading = Promise.resolve();
  const [summary, columns, assumed, status] = [h("div"), h("section"), h("div"), h("div")];
  const asked = new Set();

  /** Reads the sheet again with some corrections. @param {Record<string, unknown>} corrections */
  function correct(corrections) {
    Object.assign(answers, corrections);
    reading = reading.then(ask).then(
      (next) => {
        draft = next;
        render();
      },
      (error) => {
        draft.instance = null;
        fill(summary, problem(error));
      },
    );
  }

  /** @param {Column} column @param {string} key */
  function readAs(column, key) {
    const others = (/** @type {string} */ of) =>
      (draft.columns ?? [])
        .filter((each) => each !== column && each.key.split(", ").includes(of))
        .map((each) => each.label);
    const several = ["name", "demand", "pickup", "service", "opens", "closes", "window", "address", "note"];
    /** @type {Record<string, unknown>} */
    const corrections = {};
    for (const old of column.key.split(", ").filter((each) => draft.keys?.includes(each))) {
      corrections[`customers.columns.${old}`] = others(old).length ? others(old) : null;
    }
    if (key)
      corrections[`customers.columns.${key}`] = several.includes(key)
        ? [...others(key), column.label]
        : column.label;
    correct(corrections);
  }

  /** @param {Column} column @param {number} index */
  function columnRow(column, index) {
    const keys = [...new Set(["", ...(draft.keys ?? []), column.key])];
    const choice = h(
      "select",
      {
        id: `column-${index}`,
        "aria-label": `Read ${column.title} as`,
        onchange: () => readAs(column, choice.value),
      },
      keys.map((key) =>
        h(
          "option",
          { value: key, selected: key === column.key },
          MEANINGS[key] ?? (key.replaceAll("_", " ") || "not read"),
        ),
      ),
    );
    const cells = [
      h("th", "", column.title),
      h("td", "example", column.example),
      h("td", { title: column.why }, choice),
    ];
    return h("tr", column.key ? "" : "quiet", cells);
  }

  function sheetChoice() {
    const choose = () => {
      [sheet, answers] = [choice.value, {}];
      asked.clear();
      fill(assumed);
      correct({});
    };
    const options = draft.sheets?.map((name) => h("option", { selected: name === draft.sheet }, name));
    const choice = h("select", { onchange: choose }, options);
    return h("label", "field", "Sheet of orders", choice);
  }

  function render() {
    const focused = document.activeElement?.id;
    fill(
      summary,
      draft.instance && h("p", "lead", `${count(draft.instance.customers.length, "customer")} read.`),
      draft.faults?.map(problem),
      draft.questions?.map(({ text, key, value }) =>
        h(
          "p",
          "doubt",
          text,
          " ",
          key !== "" && button("Take the other reading", () => correct({ [key]: value })),
        ),
      ),
      draft.notes.map((note) => h("p", "quiet", sentence(note.replace(/\.$/, "")))),
    );
    const head = h(
      "tr",
      "",
      ["Column", "First value", "Read as"].map((title) => h("th", "", title)),
    );
    const table = h("table", "columns", h("thead", "", head), h("tbody", "", draft.columns?.map(columnRow)));
    fill(
      columns,
      draft.columns && [
        h("h2", "", "How each column was read"),
        (draft.sheets?.length ?? 0) > 1 && sheetChoice(),
        table,
      ],
    );
    // A value that the user has corrected is no longer an assumption, but its field stays.
    for (const each of draft.assumed ?? []) {
      if (each.key in answers || /^customers\.(columns|sheet)/.test(each.key)) continue;
      const field = assumption(each, correct);
      const old = [...assumed.children].find((child) => child.id === field.id);
      if (!old) assumed.append(field);
      else if (!asked.has(JSON.stringify(each))) old.replaceWith(field);
      asked.add(JSON.stringify(each));
    }
    if (focused) document.getElementById(focused)?.focus();
  }

  const date = h("input", { type: "date", required: true, value: likelyDate() });
  const seconds = h("input", { type: "number", min: 0.1, max: 300, step: "any", required: true, value: 10 });
  const rate = h("input", { type: "number", min: 0, step: "any", placeholder: "none" });

  /** @param {Event} event */
  async function plan(event) {
    event.preventDefault();
    await reading;
    if (!draft.instance) return fill(status, problem("Correct the faults above first."));
    const priced = (/** @type {object} */ vehicle) =>
      rate.value ? { ...vehicle, distance_cost: Number(rate.value) } : vehicle;
    const name = draft.columns ? file.name.replace(/\.\w+$/, "") : draft.instance.name;
    const instance = { ...draft.instance, name, vehicles: draft.instance.vehicles.map(priced) };
    try {
      location.hash = (
        await call(`/missions?wait=false&date=${date.value}&time_limit=${seconds.value}`, instance)
      ).id;
    } catch (error) {
      fill(status, problem(error));
    }
  }

  const start = h(
    "form",
    { class: "start", onsubmit: plan },
    h("label", "field", "Day", date),
    h("label", "field", `Cost of a km${setup.currency && ` (${setup.currency})`}`, rate),
    h("label", "field", "Search for (s)", seconds),
    h("button", "primary", "Plan"),
  );
  const checks = h(
    "section",
    "",
    draft.columns && h("h2", "", "What the sheet does not say"),
    assumed,
    start,
    status,
  );
  const back = button("Choose another file", () => location.reload(), { class: "link" });
  fill(
    document.body,
    h("main", "page", h("h1", "", file.name, " ", back), summary, h("div", "halves", columns, checks)),
  );
  render();
}
