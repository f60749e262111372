/** A section at the side of the board, which shows its first rows until all are asked for. */

import { button, fill, h } from "../common/dom.js";

/** @import {Children} from "../common/dom.js" */

const FIRST_ROWS = 7;

/** @param {string} label @param {() => {head: Children, rows: Node[]}} parts */
export function list(label, parts) {
  const element = h("section", { "aria-label": label });
  const nameOf = (/** @type {Element | null} */ control) =>
    control?.getAttribute("aria-label") ?? control?.textContent;
  let whole = false;
  function render() {
    const { head, rows } = parts();
    const focused = element.contains(document.activeElement) && nameOf(document.activeElement);
    const toggle = () => {
      whole = !whole;
      render();
    };
    const more =
      rows.length > FIRST_ROWS &&
      button(whole ? "Show fewer" : `Show all ${rows.length}`, toggle, { class: "link" });
    fill(element, head, h("ul", "rows", whole ? rows : rows.slice(0, FIRST_ROWS)), more);
    const again = [...element.querySelectorAll("button, input")].find((each) => nameOf(each) === focused);
    if (again instanceof HTMLElement) again.focus({ preventScroll: true });
  }
  render();
  return { element, render };
}
