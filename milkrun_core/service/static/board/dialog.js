/** A dialog over the board. */

import { button, fill, h } from "../common/dom.js";

/** @import {Children} from "../common/dom.js" */

/** @param {string} title @param {...Children} content */
export function openDialog(title, ...content) {
  const dialog = h("dialog", { "aria-label": title, onclose: () => dialog.remove() });
  const close = button("Close", () => dialog.close());
  fill(dialog, h("h2", "spread", title, close), ...content);
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}
