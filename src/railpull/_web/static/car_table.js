// One page of the table of cars, with its ways to sort and to select, by pointer and by keyboard.

import { cellText } from "./car_columns.js";
import { showCar } from "./car_dialogs.js";
import { label, placeOf, referenceTo } from "./cars.js";
import { $, button, classes, h } from "./dom.js";
import { afterDrawing } from "./drawing.js";
import { select, selectedPlaces } from "./selection.js";
import * as T from "./texts/index.js";

const LONGEST_LINE = 24; // characters, beyond which a cell may wrap

let lastTicked = null; // the place from which a click with Shift selects

/** `spots` are all the cars that are listed, and `page` those of them that are drawn. */
export function carTable(yard, { columns, spots, page, sorting }, sortBy) {
  const selected = selectedPlaces(yard);
  const areAllSelected = spots.every((spot) => selected.has(placeOf(spot)));
  const tickAll = h("input", {
    type: "checkbox",
    checked: areAllSelected,
    "aria-label": T.cars.selectAll(spots.length),
    title: T.cars.selectAll(spots.length),
    oninput: () => select(yard, spots, !areAllSelected),
  });
  const headers = columns.map((column) => header(column, sorting, sortBy));
  const rows = page.map((spot) => carRow(yard, columns, spots, spot, selected.has(placeOf(spot))));
  afterDrawing(keepTabStop);
  return h(
    "table",
    { class: "car-table" },
    h("thead", {}, h("tr", {}, h("th", { class: "tick" }, tickAll), headers)),
    h("tbody", { id: "car-rows", onfocusin, onkeydown: (event) => moveFocus(event, yard, page) }, rows),
  );
}

function header({ key, title, isNumber }, sorting, sortBy) {
  const direction = sorting.isDescending ? "descending" : "ascending";
  return h(
    "th",
    { key, scope: "col", class: isNumber ? "number" : null, "aria-sort": key === sorting.key && direction },
    button(title, () => sortBy(key), "link", { title: T.cars.sortBy(title) }),
  );
}

function carRow(yard, [, ...columns], spots, spot, isSelected) {
  function tick({ shiftKey }) {
    const ends = [lastTicked, placeOf(spot)].map((place) => spots.findIndex((one) => placeOf(one) === place));
    const isStretch = shiftKey && ends[0] >= 0;
    select(yard, isStretch ? spots.slice(Math.min(...ends), Math.max(...ends) + 1) : [spot], !isSelected);
    lastTicked = placeOf(spot);
  }
  const box = h("input", {
    type: "checkbox",
    checked: isSelected,
    tabindex: -1,
    "aria-label": T.cars.select(label(spot)),
    onclick: tick,
  });
  const open = button(spot.car.id || T.car.noNumber, () => showCar(yard, referenceTo(yard, spot)), "link", {
    tabindex: -1,
    "data-car": label(spot),
  });
  return h(
    "tr",
    { key: placeOf(spot), class: classes(isSelected && "selected", spot.car.overdue && "overdue") },
    h("td", { class: "tick" }, box),
    h("td", {}, open),
    columns.map((column) => cell(column, spot)),
  );
}

const classOf = ({ key, header, isNumber }) => classes(!header && key, isNumber && "number");

function cell(column, spot) {
  const text = cellText(column, spot);
  return h("td", { class: classes(classOf(column), text.length > LONGEST_LINE && "long") }, text);
}

/** Describes the table with all its rows and no controls, for the printer. */
export function plainTable({ columns, spots }) {
  const headers = columns.map((column) => h("th", { class: classOf(column) }, column.title));
  const cellsOf = (spot) => columns.map((column) => cell(column, spot));
  const rows = spots.map((spot) => h("tr", {}, cellsOf(spot)));
  return h("table", { class: "car-table" }, h("thead", {}, h("tr", {}, headers)), h("tbody", {}, rows));
}

// All the rows together are one stop for the Tab key, and the arrow keys move among them.

const controlsIn = (element) => [...element.querySelectorAll("input, button")];

function keepTabStop() {
  const rows = $("car-rows");
  if (rows && !rows.querySelector('[tabindex="0"]')) controlsIn(rows)[0]?.setAttribute("tabindex", 0);
}

function onfocusin({ target, currentTarget }) {
  for (const stop of currentTarget.querySelectorAll('[tabindex="0"]')) stop.tabIndex = -1;
  target.tabIndex = 0;
}

function moveFocus(event, yard, page) {
  const { key, shiftKey, target, currentTarget } = event;
  const row = target.closest("tr").sectionRowIndex;
  const column = controlsIn(currentTarget.rows[row]).indexOf(target);
  const next = {
    ArrowUp: [Math.max(row - 1, 0), column],
    ArrowDown: [Math.min(row + 1, page.length - 1), column],
    ArrowLeft: [row, 0],
    ArrowRight: [row, 1],
    Home: [0, column],
    End: [page.length - 1, column],
  }[key];
  if (!next) return;
  event.preventDefault();
  const [nextRow, nextColumn] = next;
  controlsIn(currentTarget.rows[nextRow])[nextColumn].focus();
  if (shiftKey) select(yard, page.slice(Math.min(row, nextRow), Math.max(row, nextRow) + 1));
}
