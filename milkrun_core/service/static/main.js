/**
 * Chooses the screen from the address: `#` lists the days, `#ID` opens one, `#ID/2` or `#ID/today` one of its
 * rounds, and `#ID/print` its sheets.
 */

import { showDay } from "./board/day.js";
import { fill, h, problem } from "./common/dom.js";
import { call } from "./common/http.js";
import { showSheets } from "./driver/paper.js";
import { watchPlanning } from "./start/planning.js";
import { showStart } from "./start/start.js";

addEventListener("hashchange", () => location.reload());
const [id, page] = location.hash.slice(1).split("/").map(encodeURIComponent);
try {
  const setup = await call("/board/missions");
  if (!id) showStart(setup);
  else if (page === "print") await showSheets(id);
  else await watchPlanning(id).then(() => showDay(id, setup, page || undefined));
} catch (error) {
  fill(document.body, h("main", "page", problem(error), h("a", { href: "#" }, "Back to all days")));
}
