/** The parts of a driver's page that show a line of the sheet, and the questions that a tap can need. */

import { button, h } from "../common/dom.js";
import { sentence } from "../common/words.js";

/** @import {SheetLine, SiteView} from "../common/types.js" */

const DELAYS = [5, 10, 20, 30, 60, 90];
const REASONS = ["Nobody there", "Closed", "Refused", "No access", "Goods damaged"];

/** @param {SheetLine} line */
export function headline(line) {
  const name = line.site?.name;
  const headlines = {
    departure: `Leave ${name}`,
    stop: name,
    pass: line.state === "reported" ? `Called at ${name}` : `Drive past ${name}`,
    reload: `Reload at ${name}`,
    break: "Break",
    return: name ? `Back to ${name}` : "The route ends here",
    breakdown: "Broken down",
  };
  return headlines[line.kind] ?? "";
}

/** The sign of a line that is over. A call that served nobody gets no tick. @param {SheetLine} line */
export function signOf(line) {
  if (line.state === "failed") return "✗";
  if (line.state !== "reported") return "";
  return line.kind === "pass" ? "–" : "✓";
}

/** All that a line says but its name and its time. @param {SheetLine} line */
export function particulars(line) {
  const { site } = line;
  const atDoor = line.kind === "stop" || line.kind === "reload";
  return [
    site?.address && h("p", "", site.address),
    line.task && h("p", "goods", sentence([line.task, line.due].filter(Boolean).join(", "))),
    !line.task && line.due && h("p", "goods", sentence(line.due)),
    ...line.notes.map((note) => h("p", "", sentence(note))),
    atDoor && site?.note && h("p", "note", site.note),
  ];
}

/** @param {SheetLine} line */
export function timing(line) {
  const window =
    line.window && h("small", "quiet", ` ${line.kind === "break" ? "begin" : "open"} ${line.window}`);
  return [
    h("p", line.warnings.length > 0 ? "when late" : "when", line.when, window),
    line.warnings.length > 0 && h("p", "late", sentence(line.warnings.join(", "))),
  ];
}

/** @param {SiteView | null} site @param {boolean} earth */
export function contact(site, earth) {
  const destination = earth && site?.point ? site.point.join(",") : site?.address;
  const way =
    destination && `https://www.google.com/maps/dir/?${new URLSearchParams({ api: "1", destination })}`;
  const phone = site?.phone && `tel:${site.phone.replace(/[^\d+]/g, "")}`;
  if (!way && !phone) return null;
  return h(
    "div",
    "pair",
    way && h("a", { class: "button", href: way, target: "_blank", rel: "noreferrer" }, "Navigate"),
    phone && h("a", { class: "button", href: phone }, "Ring them"),
  );
}

/**
 * A question that sends nothing until an answer is chosen and then confirmed.
 * @param {string} title @param {string[]} choices @param {boolean} free Whether an answer can be typed.
 * @param {(answer: string) => void} send @param {() => void} cancel
 */
function question(title, choices, free, send, cancel) {
  let chosen = "";
  const confirm = button("Send", () => send(chosen), { class: "primary", disabled: true });
  const choose = (/** @type {string} */ answer) => {
    chosen = answer.trim();
    confirm.disabled = !chosen;
    for (const option of options) option.setAttribute("aria-pressed", `${option.textContent === answer}`);
  };
  const options = choices.map((choice) => button(choice, () => choose(choice), { "aria-pressed": "false" }));
  const typed = h("input", {
    "aria-label": "Another reason",
    placeholder: "Another reason",
    maxlength: 200,
    oninput: () => choose(typed.value),
  });
  return h(
    "section",
    "next",
    h("h2", "", title),
    h("div", "choices", options),
    free && typed,
    h("div", "pair", button("Cancel", cancel), confirm),
  );
}

/** @param {SheetLine} line @param {(minutes: number) => void} send @param {() => void} cancel */
export function askDelay(line, send, cancel) {
  const title = line.site ? `How late for ${line.site.name}?` : "How late?";
  const choices = DELAYS.map((minutes) => `+${minutes} min`);
  return question(title, choices, false, (choice) => send(DELAYS[choices.indexOf(choice)]), cancel);
}

/** @param {SheetLine} line @param {(reason: string) => void} send @param {() => void} cancel */
export function askReason(line, send, cancel) {
  return question(`What went wrong at ${line.site?.name}?`, REASONS, true, send, cancel);
}
