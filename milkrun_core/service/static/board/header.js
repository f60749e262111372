/** The bar across the top: the day's totals, its clock, and the ways to hand the plan out. */

import { calls } from "../common/changes.js";
import { button, fill, h, problem } from "../common/dom.js";
import { address, call } from "../common/http.js";
import { count, dayName, figure } from "../common/words.js";

/** @import {Children} from "../common/dom.js" */
/** @import {Session} from "./session.js" */

const KEYS = [
  ["/", "Find a customer or a vehicle"],
  ["1 to 9", "Choose what they ask"],
  ["Enter", "Ask, and then accept"],
  ["Esc", "Close without changing anything"],
  ["n", "A new order, traffic, a closed road or a spare vehicle"],
  ["u", "Undo the last decision"],
  ["t", "Go to the timeline, where the arrows step from stop to stop"],
  ["+ and −", "Zoom the timeline"],
  ["c", "Set the clock"],
  ["d", "Drivers’ links and sheets"],
];

/** @param {string} title @param {...Children} content */
function openDialog(title, ...content) {
  const dialog = h("dialog", { "aria-label": title, onclose: () => dialog.remove() });
  fill(
    dialog,
    h(
      "h2",
      "spread",
      title,
      button("Close", () => dialog.close()),
    ),
    ...content,
  );
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/** @param {Session} session */
function setClock(session) {
  const { words, day } = session;
  const [time, status] = [h("input", { value: words.time(day.now, Math.floor), autofocus: true }), h("div")];
  const hold = async (/** @type {number | null} */ at) => {
    await call(`${session.path}/clock`, { at }).then(
      () => {
        // An open dialog blocks the board's keys, so it closes before the new time is fetched.
        dialog.close();
        return session.refresh();
      },
      (error) => fill(status, problem(error)),
    );
  };
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    try {
      hold((day.cycle - 1) * day.clock.period + words.moment(time.value));
    } catch (error) {
      fill(status, problem(error));
    }
  };
  const dialog = openDialog(
    "The clock",
    h("p", "quiet", "Hold the clock to rehearse a day. It never stands before the last decision."),
    h(
      "form",
      { class: "row", onsubmit },
      h("label", "field", "Time", time),
      h("button", "primary", "Hold it there"),
      button("Follow the real time", () => hold(null)),
    ),
    status,
  );
  time.select();
}

/** @param {Session} session */
async function handOut(session) {
  /** @type {{links: Record<string, string>}} */
  const { links } = await call(`${session.path}/sheets`);
  const [shown, choice] = [h("div", "handout"), h("select", { onchange: showLink })];
  const chosen = session.chosenVehicles()[0] ?? session.day.routes[0]?.vehicle;
  fill(
    choice,
    Object.keys(links).map((name) => h("option", { value: name, selected: name === chosen }, name)),
  );
  function showLink() {
    const href = address(links[choice.value]);
    const code = h("img", {
      src: address(`/board/qr?${new URLSearchParams({ text: href })}`),
      alt: "The link as a QR code",
    });
    fill(shown, code, h("a", { href, target: "_blank" }, href));
  }
  showLink();
  const local = ["localhost", "127.0.0.1", "[::1]"].includes(location.hostname);
  const files = ["drivers.xlsx", "promises.xlsx", "routes.geojson"].map((name) =>
    h("a", { href: address(`${session.path}/exports/${name}`) }, name),
  );
  openDialog(
    "For the drivers",
    h("label", "field", "The phone page of", choice),
    shown,
    local &&
      h(
        "p",
        "doubt",
        "Phones cannot reach this address. Start the service with a host and a token, as the manual shows, and open the board by this computer’s name.",
      ),
    h("h3", "", "On paper, and as files"),
    h(
      "p",
      "row",
      h("a", { href: `#${session.id}/print`, target: "_blank" }, "Sheets to print"),
      files,
      h("a", { href: address(`/missions/${session.id}`), download: "mission.json" }, "mission.json"),
    ),
  );
}

function showKeys() {
  openDialog(
    "Keys",
    h(
      "dl",
      "facts",
      KEYS.map(([key, does]) => [h("dt", "", key), h("dd", "", does)]),
    ),
  );
}

/** @param {Session} session */
export function header(session) {
  const [title, totals] = [h("div", "title"), h("div", "totals")];
  const clock = button("", () => setClock(session), {
    class: "clock",
    "data-key": "c",
    title: "Set the clock (c)",
  });
  function render() {
    const { day, words } = session;
    const served = new Set([...calls(day.routes).values()].map((call) => call.stop.id)).size;
    const km = words.km(day.routes);
    const cycle = day.cycle > 1 ? ` · round ${day.cycle}` : "";
    fill(
      title,
      h("h1", "", day.name),
      h("span", "", `${dayName(day.date)}${cycle} · revision ${day.revision}`),
    );
    const parts = [
      `${figure(served)} of ${figure(served + day.unserved.length)} served`,
      count(day.routes.length, "vehicle"),
      km !== null && `${figure(km, 0)} km`,
      words.cost(day.cost),
    ];
    fill(
      totals,
      parts.map((part) => part && h("span", "", part)),
    );
    const pace = { live: "live", held: "held", waiting: "not begun" }[day.pace];
    fill(clock, h("strong", "", words.time(day.now, Math.floor)), " ", h("span", day.pace, pace));
  }
  session.on(["day", "time"], render);
  render();
  return h(
    "header",
    "",
    h("a", { href: "#", title: "All days", "aria-label": "All days" }, "‹"),
    title,
    totals,
    clock,
    button("Drivers", () => handOut(session), { "data-key": "d" }),
    button("?", showKeys, { "data-key": "?", "aria-label": "Keys" }),
  );
}
