/** The sheets to print: a page for each driver, marked where it differs from the last one handed out. */

import { button, fill, h } from "../common/dom.js";
import { address, call, deadline, pause, Refusal } from "../common/http.js";
import { dayName, sentence, Words } from "../common/words.js";
import { headline, signOf } from "./cards.js";

/** @import {SheetLine, Pulse, DriverSheet, Sheets} from "../common/types.js" */

const POLL_SECONDS = 2;

/** @param {SheetLine} line */
function row(line) {
  const { site } = line;
  const door = line.kind === "stop" || line.kind === "reload" ? [site?.address, site?.phone, site?.note] : [];
  const texts = [...door, ...line.notes.map(sentence)].filter(Boolean);
  const who = [
    h(line.kind === "stop" ? "strong" : "span", "", headline(line)),
    ...texts.map((text) => h("div", "", text)),
    line.mark && h("div", "mark", `► ${line.mark}`),
  ];
  const over = line.state === "reported" || line.state === "failed";
  const times = [!over && line.when, line.status].filter(Boolean).map((text) => h("div", "", text));
  const cells = [
    signOf(line) || (line.state === "presumed" ? `${line.number}?` : line.number),
    who,
    [...times, ...line.warnings.map((warning) => h("div", "mark", warning))],
    line.window,
    [h("div", "", line.task), h("div", "", line.due)],
  ];
  const attributes = { class: line.mark ? "changed" : null, "data-state": line.state };
  return h(
    "tr",
    attributes,
    cells.map((cell) => h("td", "", cell)),
  );
}

/** @param {DriverSheet} sheet @param {Sheets} day */
function paper({ vehicle, lines, changes }, day) {
  const link = day.links[vehicle];
  const src = link && address(`/board/qr?${new URLSearchParams({ text: address(link) })}`);
  const begun = day.now > 0 ? ` · as at ${new Words(day).time(day.now, Math.floor)}` : "";
  const about = h(
    "div",
    "",
    h("h1", "", vehicle),
    h("p", "", `${day.name} · ${dayName(day.date)} · revision ${day.revision}${begun}`),
    changes.length > 0 && h("p", "mark", `► marks what has changed since revision ${day.since}.`),
  );
  const titles = ["", "Stop", "There", "Open", "Goods"].map((title) => h("th", "", title));
  const table = h("table", "", h("thead", "", h("tr", "", titles)), h("tbody", "", lines.map(row)));
  const removed = changes.filter((change) => change.about === "removed");
  return h(
    "article",
    "paper",
    h("header", "spread", about, src && h("img", { src, alt: "The driver’s link" })),
    lines.length > 0 ? table : h("p", "", "No stops."),
    removed.map((change) => h("p", "mark", "► ", h("s", "", change.name), `: ${change.words}`)),
  );
}

/** Says when the sheets no longer hold. They stay, since they may be those just printed. @param {string} path @param {Sheets} day @param {Element} notice */
async function watch(path, day, notice) {
  const renew = button("Show the new sheets", () => location.reload());
  for (let said = ""; ; await pause(POLL_SECONDS)) {
    let words = "";
    try {
      /** @type {Pulse} */
      const now = await call(`${path}?brief=true`, undefined, { signal: deadline(30) });
      if (now.revision !== day.revision || now.cycle !== day.cycle) words = "The day has changed.";
    } catch (error) {
      const deleted = error instanceof Refusal && error.status === 404;
      words = deleted ? "This day has been deleted." : "The service cannot be reached.";
    }
    if (words !== said)
      fill(notice, words && h("p", "problem", `${words} These sheets may be out of date. `, renew));
    said = words;
  }
}

/** @param {string} id */
export async function showSheets(id) {
  const path = `/board/missions/${id}/sheets`;
  /** @type {Sheets} */
  const day = await call(path);
  const [notice, papers] = [h("div", { role: "alert" }), h("div")];
  const printing = button("Print", () => print(), { class: "primary" });
  const only = h("input", { type: "checkbox", onchange: () => draw() });
  const draw = () => {
    const shown = day.sheets.filter((sheet) => !only.checked || sheet.changes.length > 0);
    const none = only.checked ? `No sheet has changed since revision ${day.since}.` : "No vehicle has stops.";
    printing.disabled = shown.length === 0;
    fill(papers, shown.length > 0 ? shown.map((sheet) => paper(sheet, day)) : h("p", "doubt", none));
  };
  // A browser does not say whether its dialog was cancelled, so the dispatcher says when sheets are out.
  const { revision, cycle, routes } = day;
  const handedOut = () => call(path, { revision, cycle, routes }).then(() => location.reload(), alert);
  const tools = h(
    "nav",
    "row",
    printing,
    h("label", "field check-field", "Only the sheets that changed", only),
    button("These are handed out: mark changes from here on", handedOut),
  );
  document.title = `${day.name}, revision ${day.revision}`;
  draw();
  fill(document.body, h("main", "page papers", tools, notice, papers));
  watch(path, day, notice);
}
