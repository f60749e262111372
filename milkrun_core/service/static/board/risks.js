/** The list of all that is at risk, worst first, in which the dispatcher ticks off who has been rung. */

import { calls } from "../common/changes.js";
import { button, fill, h, problem } from "../common/dom.js";
import { call } from "../common/http.js";
import { sentence } from "../common/words.js";
import { list } from "./list.js";
import { level, stateOf } from "./stops.js";

/** @import {ToRing, RiskView} from "../common/types.js" */
/** @import {Words} from "../common/words.js" */
/** @import {Panel} from "./panel.js" */
/** @import {Session, Subject} from "./session.js" */
/**
 * @typedef {object} Row
 * @property {Subject} subject
 * @property {string} name
 * @property {"late" | "tight" | ""} level
 * @property {string} tag
 * @property {string[]} lines
 * @property {string} [action] The action that choosing it opens.
 */

/** @type {Record<RiskView["kind"], string>} The gravest come first. */
const TAGS = {
  overdue: "overdue",
  stranded: "stranded",
  lost: "not served",
  failed: "not delivered",
  window: "late",
  due: "goods late",
  promise: "promise broken",
  shift: "back late",
  break: "break late",
  max_driving: "driving too long",
  max_duration: "out too long",
};

/** A row for each customer or vehicle of which the planner lists a risk. @param {readonly RiskView[]} risks */
function listed(risks) {
  const rank = (/** @type {RiskView} */ risk) => Object.keys(TAGS).indexOf(risk.kind);
  /** @type {Map<string, Row>} */
  const rows = new Map();
  for (const risk of risks.toSorted(
    (one, other) => rank(one) - rank(other) || (other.by ?? 0) - (one.by ?? 0),
  )) {
    const overdue = risk.kind === "overdue";
    /** @type {Subject} */
    const subject =
      risk.customer && !overdue
        ? { kind: "customer", id: risk.customer }
        : { kind: "vehicle", id: risk.vehicle ?? "" };
    const name = subject.kind === "customer" ? (risk.name ?? subject.id) : subject.id;
    const key = JSON.stringify(subject);
    const row = rows.get(key) ?? { subject, name, level: "late", tag: TAGS[risk.kind], lines: [] };
    if (overdue) row.action = "where";
    row.lines.push(risk.words);
    rows.set(key, row);
  }
  return [...rows.values()];
}

/** What else a dispatcher should know of, though no limit is missed. @param {Session} session @returns {Row[]} */
function notable(session) {
  const { day, words } = session;
  /** @type {(id: string, name: string, level: Row["level"], tag: string, line: string) => Row} */
  const row = (id, name, level, tag, line) => ({
    subject: { kind: "customer", id },
    name,
    level,
    tag,
    lines: [line],
  });
  const left = day.unserved.map(({ id, name, skipped, reason }) =>
    row(id, name, skipped ? "" : "late", skipped ? "skipped" : "not served", sentence(reason)),
  );
  const customers = session.customers();
  const misinformed = day.calls.map(({ customer }) =>
    row(
      customer,
      customers.get(customer)?.name ?? customer,
      "tight",
      "new time",
      "This is not what they were told.",
    ),
  );
  const tight = [...calls(day.routes).values()]
    .filter(({ stop }) => level(stop, words) === "tight")
    .sort((one, other) => (one.stop.buffer ?? 0) - (other.stop.buffer ?? 0))
    .map(({ stop, route }) => {
      const line = [route.vehicle, words.range(stop.start), stateOf(stop, words)].join(" · ");
      return row(stop.id, stop.name, "tight", "tight", line);
    });
  return [...left, ...misinformed, ...tight];
}

/** @param {Session} session */
function allRows(session) {
  const { day } = session;
  /** @type {Row[]} */
  const broken = day.routes
    .filter((route) => route.broken_down)
    .map(({ vehicle: id }) => ({
      subject: { kind: "vehicle", id },
      name: id,
      level: "late",
      tag: "broken down",
      lines: [],
    }));
  /** @type {Map<string, Row>} */
  const rows = new Map();
  for (const row of [...listed(day.risks), ...notable(session)]) {
    const key = JSON.stringify(row.subject);
    if (!rows.has(key)) rows.set(key, row);
  }
  const settled = new Set(day.calls.filter((each) => each.settled).map((each) => each.customer));
  const rank = (/** @type {Row} */ { level, subject }) =>
    2 * ["late", "tight", ""].indexOf(level) + Number(subject.kind === "customer" && settled.has(subject.id));
  return [...broken, ...rows.values()].sort((one, other) => rank(one) - rank(other));
}

/** @param {ToRing} toRing @param {Words} words */
function callWords({ rung, told, expected, settled }, words) {
  if (rung === null) return "Ring them";
  const then = told === null ? "" : `about ${words.time(told)}`;
  if (settled) return `Rung at ${words.time(rung, Math.floor)}${then && `, and told ${then}`}`;
  const now = expected === null ? "nobody comes now" : `it is now about ${words.time(expected)}`;
  return `Ring them again: they were told ${then || "that nobody comes"}, and ${now}`;
}

/** A tick moves its row down, so the second half of a double click would tick someone else. @param {MouseEvent} click */
function onlyOnce(click) {
  if (click.detail > 1) click.preventDefault();
}

/** @param {Session} session @param {Panel} panel */
export function atRisk(session, panel) {
  const status = h("div");

  /** @param {ToRing} toRing @param {string} name */
  function tickBox(toRing, name) {
    const { customer, settled, expected } = toRing;
    const onchange = async () => {
      await call(`${session.path}/rung`, { customer, rung: !settled, told: expected }).then(
        () => fill(status),
        (error) => fill(status, problem(error)),
      );
      await session.refresh().finally(render);
    };
    const disabled = session.day.pace === "over";
    const box = h("input", {
      type: "checkbox",
      checked: settled,
      disabled,
      onchange,
      "aria-label": `Rung ${name}`,
    });
    const phone = session.customers().get(customer)?.phone;
    return h(
      "label",
      { class: settled ? "ring quiet" : "ring", onclick: onlyOnce },
      box,
      callWords(toRing, session.words),
      phone && ` · ${phone}`,
    );
  }

  /** @param {Row} row */
  function item({ subject, name, level, tag, lines, action }) {
    const label = [
      h("span", "spread", h("strong", "", name), h("span", `tag ${level}`, tag)),
      ...lines.map((line) => h("span", "quiet line", line)),
    ];
    const choose = () => {
      session.choose(subject);
      if (action) panel.begin(action);
    };
    const toRing =
      subject.kind === "customer" && session.day.calls.find((each) => each.customer === subject.id);
    return h("li", "", button(label, choose), toRing && tickBox(toRing, name));
  }

  const { element, render } = list("At risk", () => {
    const rows = allRows(session).map(item);
    const calm = !rows.length && h("p", "good", "Nothing is at risk, and nobody is left out.");
    return { head: [h("h2", "", "At risk"), status, calm], rows };
  });
  session.on(["day"], render);
  return element;
}
