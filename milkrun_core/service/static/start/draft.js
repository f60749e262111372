/** Shows how a sheet was read, takes corrections, and starts the plan. */

import { button, fill, h, problem } from "../common/dom.js";
import { call } from "../common/http.js";
import { count, sentence } from "../common/words.js";
import { Assumptions } from "./assumptions.js";

/** @import {BoardSetup, ShownAnswer, ShownColumn, ShownDraft, ShownQuestion} from "../common/types.js" */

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
  without: "which rows to leave out",
  pickups: "which rows are collected",
  release: "ready at the depot",
  due: "back at the depot by",
};

/** The firm's today until noon, and its tomorrow after that. @param {string} today */
function likelyDate(today) {
  const days = new Date().getHours() < 12 ? 0 : 1;
  return new Date(Date.parse(today) + days * 24 * 3600e3).toISOString().slice(0, 10);
}

/** @param {File} chosen @param {BoardSetup} setup */
export async function showDraft(chosen, setup) {
  // A browser cannot read a file again once it has changed on the disk.
  const file = new File([await chosen.arrayBuffer()], chosen.name);
  /** @type {{question: ShownQuestion | null, answer: ShownAnswer}[]} A correction of a column answers no question. */
  let replies = [];
  let sheet = "";
  const assumed = new Assumptions(readAgain);
  const ask = () => {
    const query = new URLSearchParams({
      name: file.name,
      answers: JSON.stringify(assumed.corrections),
      replies: JSON.stringify(replies.map(({ question, answer }) => [question?.key ?? "", answer.changes])),
    });
    if (sheet) query.set("sheet", sheet);
    return call(`/board/drafts?${query}`, file);
  };
  /** @type {ShownDraft} */
  let draft = await ask();
  let reading = Promise.resolve();
  const [summary, columns, status] = [h("div"), h("section"), h("div")];

  function readAgain() {
    reading = reading
      .then(ask)
      .catch((error) => ({ ...draft, instance: null, faults: [error.message] }))
      .then((next) => {
        draft = next;
        render();
      });
  }

  /** @param {ShownQuestion | null} question @param {ShownAnswer} answer */
  function reply(question, answer) {
    if (question && replies.some((each) => each.question?.key === question.key)) return;
    replies.push({ question, answer });
    readAgain();
  }

  /** @param {ShownQuestion} question */
  function openQuestion(question) {
    const offered = question.answers.map((answer) => button(answer.label, () => reply(question, answer)));
    return h("div", "doubt", h("p", "", question.text.replaceAll("`", "")), h("div", "parts", offered));
  }

  /** @param {(typeof replies)[number]} given */
  function answered(given) {
    const takeBack = () => {
      replies = replies.filter((each) => each !== given);
      readAgain();
    };
    const said = [`${given.question?.text.replaceAll("`", "")} `, h("strong", "", given.answer.label), " "];
    return h("p", "quiet answered", said, button("Take back", takeBack, { class: "link" }));
  }

  /** @param {ShownColumn} column @param {string} key */
  function readAs(column, key) {
    const others = (/** @type {string} */ of) =>
      (draft.columns ?? [])
        .filter((each) => each !== column && each.key.split(", ").includes(of))
        .map((each) => each.label);
    const several = ["name", "demand", "pickup", "service", "opens", "closes", "window", "address", "note"];
    /** @type {Record<string, unknown>} */
    const corrections = {};
    for (const old of column.key.split(", ").filter((each) => draft.keys.includes(each))) {
      corrections[`customers.columns.${old}`] = others(old).length ? others(old) : null;
    }
    if (key)
      corrections[`customers.columns.${key}`] = several.includes(key)
        ? [...others(key), column.label]
        : column.label;
    reply(null, { label: "", changes: corrections });
  }

  /** @param {ShownColumn} column @param {number} index */
  function columnRow(column, index) {
    const keys = [...new Set(["", ...draft.keys, column.key])];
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
      [sheet, replies] = [choice.value, []];
      assumed.clear();
      readAgain();
    };
    const options = draft.sheets.map((name) => h("option", { selected: name === draft.sheet }, name));
    const choice = h("select", { onchange: choose }, options);
    return h("label", "field", "Sheet of orders", choice);
  }

  function render() {
    const focused = columns.contains(document.activeElement) && document.activeElement?.id;
    const item = (/** @type {string} */ words) => h("li", "", words.replaceAll("`", ""));
    fill(
      summary,
      draft.instance && h("p", "lead", `${count(draft.instance.customers.length, "customer")} read.`),
      draft.faults.map(problem),
      h("ul", "first-rows", draft.first_rows.map(item)),
      draft.left_out.length > 0 &&
        h(
          "details",
          { class: "doubt", open: draft.left_out.length < 10 },
          h("summary", "", `Not planned: ${count(draft.left_out.length, "row")}`),
          h("ul", "", draft.left_out.map(item)),
        ),
      draft.questions.map(openQuestion),
      replies.filter((each) => each.question).map(answered),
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
        draft.sheets.length > 1 && sheetChoice(),
        table,
      ],
    );
    if (draft.instance) assumed.show(draft.assumed);
    if (draft.date && draft.date !== sheetsDate) date.value = sheetsDate = draft.date;
    const open = draft.questions.length;
    fill(
      status,
      open > 0 && h("p", "quiet", `Still open: ${count(open, "question")}. The plan may be wrong.`),
    );
    if (focused) document.getElementById(focused)?.focus();
  }

  let sheetsDate = "";
  const date = h("input", { type: "date", required: true, value: likelyDate(setup.today) });
  const seconds = h("input", { type: "number", min: 0.1, max: 300, step: "any", required: true, value: 10 });
  const rate = h("input", { type: "number", min: 0, step: "any", placeholder: "none" });

  /** @param {Event} event */
  async function plan(event) {
    event.preventDefault();
    if (submit.disabled) return;
    submit.disabled = true;
    try {
      await reading;
      if (!draft.instance) throw new Error("Correct the faults above first.");
      const cost = draft.instance.length_unit ? `${Number(rate.value)} per km` : Number(rate.value);
      const priced = (/** @type {object} */ vehicle) =>
        rate.value ? { distance_cost: cost, ...vehicle } : vehicle;
      const name = draft.columns ? file.name.replace(/\.\w+$/, "") : draft.instance.name;
      const instance = { ...draft.instance, name, vehicles: draft.instance.vehicles.map(priced) };
      const query = `wait=false&date=${date.value}&time_limit=${seconds.value}`;
      location.hash = (await call(`/missions?${query}`, instance)).id;
    } catch (error) {
      fill(status, problem(error));
      submit.disabled = false;
    }
  }

  const submit = h("button", "primary", "Plan");
  const start = h(
    "form",
    { class: "start", onsubmit: plan },
    h("label", "field", "Day", date),
    h("label", "field", `Cost of a km${setup.currency && ` (${setup.currency})`}`, rate),
    h("label", "field", "Search for (s)", seconds),
    submit,
  );
  const checks = h(
    "section",
    "",
    draft.columns && h("h2", "", "What the sheet does not say"),
    assumed.element,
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
