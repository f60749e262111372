/** The first screen: a place to drop a sheet, and the days that are stored. */

import { button, fill, h, problem } from "../common/dom.js";
import { address, call } from "../common/http.js";
import { count, dayName } from "../common/words.js";
import { showDraft } from "./draft.js";

/** @import {BoardSetup} from "../common/types.js" */

const LATEST = 30;

/** @param {BoardSetup} setup */
export function showStart(setup) {
  const status = h("div");
  const read = async (/** @type {File | undefined} */ file) => {
    if (!file) return;
    fill(status, h("p", "quiet", `Reading ${file.name}…`));
    await showDraft(file, setup).catch((error) => fill(status, problem(error)));
  };
  const readSample = async () =>
    read(new File([await (await fetch(address("/board/sample"))).blob()], "orders.csv"));
  const chooser = h("input", { type: "file", class: "unseen", onchange: () => read(chooser.files?.[0]) });
  document.body.ondragover = (event) => event.preventDefault();
  document.body.ondrop = (event) => {
    event.preventDefault();
    read(event.dataTransfer?.files[0]);
  };
  const dropZone = h(
    "label",
    "drop",
    chooser,
    h("strong", "", "Drop a sheet of orders here, or choose one"),
    h("span", "quiet", "A CSV file or a workbook, with a row for each stop and its coordinates."),
  );
  fill(
    document.body,
    h(
      "main",
      "page narrow",
      h("h1", "", "Plan a day"),
      dropZone,
      status,
      h("p", "quiet", "No sheet at hand? ", button("Try the sample", readSample, { class: "link" })),
      setup.missions.length > 0 && [h("h2", "", "Days"), dayList(setup.missions)],
    ),
  );
}

/** The latest days, and all of them on request. @param {BoardSetup["missions"]} missions */
function dayList(missions) {
  const days = [...missions].sort((one, other) => other.date.localeCompare(one.date));
  const list = h("ul", "days", days.slice(0, LATEST).map(dayRow));
  const showAll = () => fill(list, days.map(dayRow));
  if (days.length > LATEST)
    list.append(h("li", "", button(`Show all ${days.length}`, showAll, { class: "link" })));
  return list;
}

/** @param {BoardSetup["missions"][number]} mission */
function dayRow({ id, name, date, customers }) {
  const remove = async () => {
    if (!confirm(`Delete ${name} of ${dayName(date)}, with all its decisions?`)) return;
    await call(`/board/missions/${id}`, undefined, { method: "DELETE" }).catch(alert);
    location.reload();
  };
  return h(
    "li",
    "",
    h(
      "a",
      { href: `#${id}` },
      h("strong", "", name),
      h("span", "quiet", `${dayName(date)} · ${count(customers, "customer")}`),
    ),
    button("Delete", remove, { class: "link", "aria-label": `Delete ${name}` }),
  );
}
