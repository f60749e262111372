"use strict";

const tip = document.getElementById("tip");

function point(event) {
  const target = event.target.closest("[data-tip]");
  tip.hidden = !target;
  if (!target) return;
  // The title serves a saved chart; left in place, the browser would show it on top of the tip.
  const title = target.querySelector("title");
  if (title) {
    target.dataset.tip = title.textContent;
    title.remove();
  }
  tip.textContent = target.dataset.tip;
  const room = document.documentElement.clientWidth - tip.offsetWidth - 8;
  const above = event.clientY - tip.offsetHeight - 14;
  tip.style.left = `${Math.max(8, Math.min(event.clientX + 14, room))}px`;
  tip.style.top = `${above > 0 ? above : event.clientY + 20}px`;
}

function save(figure) {
  const text = new XMLSerializer().serializeToString(figure.querySelector("svg"));
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "image/svg+xml" }));
  link.download = `${figure.dataset.name}.svg`;
  link.click();
}

function sort(header) {
  const direction = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of header.parentNode.children) other.removeAttribute("aria-sort");
  header.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
  const body = header.closest("table").tBodies[0];
  const words = new Intl.Collator(undefined, { numeric: true }).compare;
  const order = header.classList.contains("figure") ? (a, b) => a - b : words;
  const keyed = [...body.rows].map((row) => {
    const cell = row.cells[header.cellIndex];
    return [cell.dataset.value ?? cell.textContent, row];
  });
  // Blanks go last either way, so that a failure never looks like the best result.
  keyed.sort(([a], [b]) => (a === "" || b === "" ? (a === "") - (b === "") : direction * order(a, b)));
  for (const [, row] of keyed) body.append(row);
}

function filter(box) {
  const wanted = box.value.trim().toLowerCase();
  for (const row of box.parentNode.querySelector("tbody").rows) {
    row.hidden = ![...row.cells].some((cell) => cell.textContent.toLowerCase().includes(wanted));
  }
}

function pick(list) {
  for (const figure of list.closest(".blocks").querySelectorAll("figure")) {
    const groups = [...figure.querySelectorAll("[data-vehicle]")];
    const chosen = (group) => list.value === "" || group.dataset.vehicle === list.value;
    for (const group of groups) group.classList.toggle("faded", !chosen(group));
    figure.hidden = groups.length > 0 && !groups.some(chosen);
    const fold = figure.closest("details");
    if (fold && list.value !== "" && !figure.hidden) fold.open = true;
  }
}

function unfold(section) {
  const folds = [...section.querySelectorAll(":scope > .blocks > details")];
  const open = folds.some((fold) => !fold.open);
  for (const fold of folds) fold.open = open;
}

document.addEventListener("pointermove", point);
document.addEventListener("pointerdown", point);
document.addEventListener("scroll", () => (tip.hidden = !document.querySelector("[data-tip]:hover")));
document.addEventListener("click", ({ target }) => {
  if (target.matches(".save")) save(target.closest("figure"));
  else if (target.matches(".unfold")) unfold(target.closest("section"));
  else if (target.closest("th")) sort(target.closest("th"));
});
document.addEventListener("input", ({ target }) => (target.matches("select") ? pick(target) : filter(target)));
