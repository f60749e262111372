/** Lays the board out, keeps it up to date, and listens to the keyboard. */

import { fill, h } from "../common/dom.js";
import { call, pause, Refusal } from "../common/http.js";
import { header } from "./header.js";
import { history } from "./history.js";
import { drawMap } from "./map.js";
import { notices, reading } from "./notices.js";
import { Panel } from "./panel.js";
import { atRisk } from "./risks.js";
import { search } from "./search.js";
import { Session } from "./session.js";
import { timeline } from "./timeline.js";

/** @import {BoardSetup} from "../common/types.js" */

/** A control with `data-key` is pressed by that key. @param {KeyboardEvent} event */
function pressKey(event) {
  const typing =
    event.target instanceof Element && event.target.matches("input:not([type=checkbox]), select");
  if (event.ctrlKey || event.metaKey || event.altKey || document.querySelector("dialog[open]")) return;
  if (typing && event.key !== "Escape") return;
  const controls = [...document.querySelectorAll("[data-key]")];
  const control = controls.find((each) => each.getAttribute("data-key") === event.key);
  // Any other letter begins a search, so that the rest of a typed name presses nothing.
  if (!control && /^\p{L}$/u.test(event.key))
    document.querySelector("input[role=combobox]")?.closest("input")?.focus();
  if (!(control instanceof HTMLElement)) return;
  event.preventDefault();
  control.focus();
  control.click();
}

/** Why the board cannot follow the day. @param {unknown} error */
function trouble(error) {
  if (!(error instanceof Refusal && error.status)) return "No connection. The board may be out of date.";
  if (error.status === 404) return ["This day has been deleted. ", h("a", { href: "#" }, "All days")];
  return `${error.message}. The board may be out of date.`;
}

/** @param {string} id @param {BoardSetup} setup @param {string} [round] A number or `today`. By default it is the last in use. */
export async function showDay(id, setup, round = "used") {
  const query = round === "today" ? "" : `?round=${round}`;
  const session = new Session(id, await call(`/board/missions/${id}${query}`), setup);
  const panel = new Panel(session);
  const [map, lost] = [
    h("div", { class: "map", "aria-label": "Map" }),
    h("p", { class: "lost", role: "alert" }),
  ];
  const side = h(
    "aside",
    "",
    search(session),
    h("div", "scroll", panel.element, reading(session), atRisk(session, panel), history(session, panel)),
  );
  const board = h(
    "div",
    "board",
    header(session),
    notices(session, panel),
    side,
    h("main", "", map, timeline(session, panel)),
    lost,
  );
  session.on(["plan"], () => board.classList.toggle("previewing", session.preview !== null));
  document.title = `${session.day.name} · milkrun`;
  fill(document.body, board);
  drawMap(session, map);
  addEventListener("keydown", pressKey);
  for (;;) {
    await pause(1);
    await session.refresh().then(
      () => fill(lost),
      (error) => fill(lost, trouble(error)),
    );
  }
}
