// The tips, sorting and filters of a report. This file is copied into each page.

const tip = /** @type {HTMLElement} */ (document.getElementById("tip"));

/** @param {PointerEvent} event */
function point(event) {
  const target = event.target instanceof Element && event.target.closest("[data-tip]");
  tip.hidden = !target;
  if (!target) return;
  // The title serves a saved chart; left in place, the browser would show it on top of the tip.
  const title = target.querySelector("title");
  if (title) {
    target.setAttribute("data-tip", title.textContent);
    title.remove();
  }
  tip.textContent = target.getAttribute("data-tip");
  const room = document.documentElement.clientWidth - tip.offsetWidth - 8;
  const above = event.clientY - tip.offsetHeight - 14;
  tip.style.left = `${Math.max(8, Math.min(event.clientX + 14, room))}px`;
  tip.style.top = `${above > 0 ? above : event.clientY + 20}px`;
}

/** @param {HTMLElement | null} figure */
function save(figure) {
  const chart = figure?.querySelector("svg");
  if (!figure || !chart) return;
  const text = new XMLSerializer().serializeToString(chart);
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "image/svg+xml" }));
  link.download = `${figure.dataset.name}.svg`;
  link.click();
}

/** @param {HTMLTableCellElement | null} header */
function sort(header) {
  const body = header?.closest("table")?.tBodies[0];
  if (!header || !body) return;
  const direction = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of header.parentNode?.children ?? []) other.removeAttribute("aria-sort");
  header.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
  /** @type {(one: string, other: string) => number} */
  const order = header.classList.contains("figure")
    ? (one, other) => Number(one) - Number(other)
    : new Intl.Collator(undefined, { numeric: true }).compare;
  const keyed = [...body.rows].map((row) => {
    const cell = row.cells[header.cellIndex];
    return { key: cell.dataset.value ?? cell.textContent, row };
  });
  // Blanks go last either way, so that a failure never looks like the best result.
  keyed.sort(({ key: one }, { key: other }) =>
    one && other ? direction * order(one, other) : Number(!one) - Number(!other),
  );
  for (const { row } of keyed) body.append(row);
}

/** @param {HTMLInputElement} box */
function filter(box) {
  const wanted = box.value.trim().toLowerCase();
  for (const row of box.parentNode?.querySelector("tbody")?.rows ?? []) {
    row.hidden = ![...row.cells].some((cell) => cell.textContent.toLowerCase().includes(wanted));
  }
}

/** @param {HTMLSelectElement} list */
function pick(list) {
  const chosen = (/** @type {Element} */ group) =>
    list.value === "" || group.getAttribute("data-vehicle") === list.value;
  for (const figure of list.closest(".blocks")?.querySelectorAll("figure") ?? []) {
    const groups = [...figure.querySelectorAll("[data-vehicle]")];
    for (const group of groups) group.classList.toggle("faded", !chosen(group));
    figure.hidden = groups.length > 0 && !groups.some(chosen);
    const fold = figure.closest("details");
    if (fold && list.value !== "" && !figure.hidden) fold.open = true;
  }
}

/** @param {HTMLElement | null} section */
function unfold(section) {
  const folds = [...(section?.querySelectorAll(":scope > .blocks > details") ?? [])];
  const open = folds.some((fold) => !fold.hasAttribute("open"));
  for (const fold of folds) fold.toggleAttribute("open", open);
}

document.addEventListener("pointermove", point);
document.addEventListener("pointerdown", point);
document.addEventListener("scroll", () => {
  tip.hidden = !document.querySelector("[data-tip]:hover");
});
document.addEventListener("click", ({ target }) => {
  if (!(target instanceof Element)) return;
  if (target.matches(".save")) save(target.closest("figure"));
  else if (target.matches(".unfold")) unfold(target.closest("section"));
  else sort(target.closest("th"));
});
document.addEventListener("input", ({ target }) => {
  if (target instanceof HTMLSelectElement) pick(target);
  else if (target instanceof HTMLInputElement) filter(target);
});
