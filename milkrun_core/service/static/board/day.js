/** Lays the board out, keeps it up to date, and listens to the keyboard. */

import { fill, h } from "../common/dom.js";
import { pause, Refusal, update } from "../common/http.js";
import { header } from "./header.js";
import { attention, history } from "./lists.js";
import { drawMap } from "./map.js";
import { Panel } from "./panel.js";
import { search } from "./search.js";
import { Session } from "./session.js";
import { timeline } from "./timeline.js";

/** @import {Day, Setup} from "../common/types.js" */

/** A control with `data-key` is pressed by that key. @param {KeyboardEvent} event */
function pressKey(event) {
  const typing =
    event.target instanceof Element && event.target.matches("input:not([type=checkbox]), select");
  if (event.ctrlKey || event.metaKey || event.altKey || document.querySelector("dialog[open]")) return;
  if (typing && event.key !== "Escape") return;
  const controls = [...document.querySelectorAll("[data-key]")];
  const control = controls.find((each) => each.getAttribute("data-key") === event.key);
  if (!(control instanceof HTMLElement)) return;
  event.preventDefault();
  control.focus();
  control.click();
}

/** @param {string} id @param {Setup} setup */
export async function showDay(id, setup) {
  const session = new Session(
    id,
    await update(`/board/missions/${id}`, /** @type {Day | null} */ (null)),
    setup,
  );
  const panel = new Panel(session);
  const [map, lost] = [
    h("div", { class: "map", "aria-label": "Map" }),
    h("p", { class: "lost", role: "alert" }),
  ];
  const side = h(
    "aside",
    "",
    search(session),
    h("div", "scroll", panel.element, attention(session), history(session)),
  );
  const board = h("div", "board", header(session), side, h("main", "", map, timeline(session, panel)), lost);
  session.on(["plan"], () => board.classList.toggle("previewing", session.preview !== null));
  document.title = `${session.day.name} · milkrun`;
  fill(document.body, board);
  drawMap(session, map);
  addEventListener("keydown", pressKey);
  for (;;) {
    await pause(1);
    await session.refresh().then(
      () => fill(lost),
      (error) =>
        fill(
          lost,
          error instanceof Refusal && error.status
            ? error.message
            : "No connection. The board may be out of date.",
        ),
    );
  }
}
