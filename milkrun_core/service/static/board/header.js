/** The bar across the top: the day's totals, its clock, and the ways to hand the plan out. */

import { calls } from "../common/changes.js";
import { button, fill, h, problem } from "../common/dom.js";
import { address, call } from "../common/http.js";
import { count, dayName, figure } from "../common/words.js";
import { openDialog } from "./dialog.js";

/** @import {Session} from "./session.js" */

const PACES = { live: "live", held: "held", waiting: "not begun", over: "over" };
const KEYS = [
  ["/", "Find a customer or a vehicle"],
  ["1 to 9", "Choose what they ask"],
  ["Enter", "Ask, and then accept"],
  ["Esc", "Close without changing anything"],
  ["n", "A new order, traffic, a closed road, a spare vehicle or promises"],
  ["u", "Undo the last decision, after asking"],
  ["t", "Go to the timeline, where the arrows step from stop to stop"],
  ["+ and −", "Zoom the timeline"],
  ["c", "Set the clock"],
  ["d", "Drivers’ links and sheets"],
];

/** @param {Session} session */
function setClock(session) {
  const { words, day } = session;
  const [time, status] = [h("input", { value: words.time(day.now, Math.floor), autofocus: true }), h("div")];
  const hold = async (/** @type {{time: string} | {at: null}} */ wanted) => {
    await call(`${session.path}/clock`, wanted).then(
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
    hold({ time: time.value });
  };
  const dialog = openDialog(
    "The clock",
    h("p", "quiet", "Hold the clock to rehearse a day. It stops for every colleague and driver."),
    h(
      "form",
      { class: "row", onsubmit },
      h("label", "field", "Time", time),
      h("button", "primary", "Hold it there"),
      button("Follow the real time", () => hold({ at: null })),
    ),
    status,
  );
  time.select();
}

/** Links to the day's files. @param {Session} session */
function files({ id, path, day }) {
  const exported = ["drivers.xlsx", "promises.xlsx", "routes.geojson"].map((name) =>
    h("a", { href: address(`${path}/exports/${name}?round=${day.cycle}`) }, name),
  );
  return [
    ...exported,
    h("a", { href: address(`/missions/${id}`), download: "mission.json" }, "mission.json"),
  ];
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
      files(session),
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
    const stops = [...calls(day.routes).values()].map((call) => call.stop);
    const served = new Set(stops.map((stop) => stop.id));
    const left = day.unserved.filter(({ id }) => !served.has(id)).length;
    const reported = stops.filter((stop) => stop.state === "reported").length;
    const km = words.km(day.routes);
    const earlier = day.cycle > 1 && h("a", { href: `#${session.id}/${day.cycle - 1}` }, "the round before");
    const cycle = day.cycle > 1 ? ` · round ${day.cycle}` : "";
    fill(
      title,
      h("h1", "", day.name),
      h("span", "", `${dayName(day.date)}${cycle} · revision ${day.revision}`),
      earlier,
    );
    const parts = [
      `${figure(served.size + left - day.unserved.length)} of ${figure(served.size + left)} planned`,
      reported > 0 && `${figure(reported)} reported done`,
      count(day.routes.filter((route) => route.stops.length).length, "vehicle"),
      km !== null && day.cost_in !== "length" && `${figure(km, 0)} km`,
      words.cost(day.cost),
    ];
    fill(
      totals,
      day.risks.length > 0 && h("span", "tag late", count(day.risks.length, "risk")),
      parts.map((part) => part && h("span", "", part)),
    );
    const pace = h("span", day.pace, PACES[day.pace]);
    const date = words.otherDate(day.date, day.now);
    clock.disabled = day.pace === "over";
    if (clock.disabled) fill(clock, pace);
    else fill(clock, date && `${date}, `, h("strong", "", words.time(day.now, Math.floor)), " ", pace);
  }
  session.on(["day"], render);
  render();
  return h(
    "header",
    "",
    h("a", { href: "#", title: "All days", "aria-label": "All days" }, "‹"),
    title,
    totals,
    clock,
    session.day.pace === "over"
      ? button("Files", () => openDialog("This day as files", h("p", "row", files(session))))
      : button("Drivers", () => handOut(session), { "data-key": "d" }),
    button("?", showKeys, { "data-key": "?", "aria-label": "Keys" }),
  );
}
