// The tab "Cars": which cars are listed and in which order, and that list on paper and in a file.

import { messageOf } from "./api.js";
import { columnsOf, sortedBy } from "./car_columns.js";
import { carTable, plainTable } from "./car_table.js";
import { placeOf, spotsOn } from "./cars.js";
import { $, button, buttons, h, heading, problem, render } from "./dom.js";
import { afterDrawing, redraw } from "./drawing.js";
import { control } from "./fields.js";
import { download } from "./files.js";
import { reporting } from "./notices.js";
import { question } from "./question.js";
import { selectedPlaces } from "./selection.js";
import { at } from "./session.js";
import * as T from "./texts/index.js";

const PAUSE = 150; // milliseconds, for more to be typed
const ROWS = 100; // on a page

const BY_PLACE = { key: "track", isDescending: false };
const VIEWS = {
  all: { includes: () => true, sorting: BY_PLACE },
  held: { includes: ({ car }) => car.hold || car.immovable, sorting: BY_PLACE },
  waiting: { includes: ({ car }) => car.since, sorting: { key: "days", isDescending: true } },
};
const AT_FIRST = { view: "all", query: "", sorting: BY_PLACE, first: 0 };

const [askToFind, askForValues] = [question(), question()];

let chosen = AT_FIRST;

/** Any choice but that of a page leads back to the first page. */
function choose(changes) {
  chosen = { ...chosen, first: 0, ...changes };
  afterDrawing(() => $("car-page")?.scrollTo({ top: 0 }));
  redraw();
}

function sortBy(key) {
  const { sorting } = chosen;
  choose({ sorting: { key, isDescending: key === sorting.key && !sorting.isDescending } });
}

export function carsTab(yard) {
  if (chosen.yard !== yard.id) chosen = { ...AT_FIRST, yard: yard.id };
  const listing = listingOf(yard);
  const { all, spots, busy, error, note } = listing;
  const first = chosen.first < spots.length ? chosen.first : 0;
  const page = spots.slice(first, first + ROWS);
  const isReady = { disabled: busy || !spots.length };
  return h(
    "section",
    { id: "cars", class: "card", "aria-labelledby": "cars-title", "aria-busy": String(busy) },
    heading(
      h("h2", { id: "cars-title", "aria-live": "polite" }, T.cars.count(spots.length, all.length)),
      buttons(
        button(T.cars.print, () => printList(yard, listing), null, isReady),
        button(T.cars.workbook, () => saveList(yard, spots, "xlsx"), null, isReady),
        button(T.cars.csv, () => saveList(yard, spots, "csv"), null, isReady),
      ),
    ),
    heading(viewChoice(all), filterBox(), pager(first, spots.length)),
    error && problem(messageOf(error)),
    hiddenSelection(yard, spots),
    spots.length
      ? h("div", { id: "car-page" }, carTable(yard, { ...listing, page }, sortBy))
      : !busy &&
          !error &&
          h("p", { class: "quiet lines" }, note || T.cars.none(chosen.view, chosen.query.trim())),
  );
}

/** Gives `all` the cars, the `spots` of those that are listed, and the `columns`. */
function listingOf(yard) {
  const all = spotsOn(yard.tracks);
  const columns = columnsOf(yard, all);
  const sorting = columns.some(({ key }) => key === chosen.sorting.key) ? chosen.sorting : BY_PLACE;
  const column = columns.find(({ key }) => key === sorting.key);
  const routeFor = (route, name, value) =>
    value ? at(yard, `${route}?${new URLSearchParams({ [name]: value })}`) : null;
  const search = askToFind(routeFor("find", "q", chosen.query.trim()), null, { yard, pause: PAUSE });
  const order = askForValues(routeFor("values", "column", column.header), null, { yard });
  const listed = search.error ? [] : found(all, search.answer).filter(VIEWS[chosen.view].includes);
  return {
    all,
    columns,
    sorting,
    spots: sortedBy(listed, column, sorting.isDescending, order.answer?.values),
    busy: search.busy || order.busy,
    error: search.error ?? order.error,
    note: search.answer?.note,
  };
}

function found(spots, answer) {
  if (!answer) return spots;
  const [places, tracks] = [new Set(answer.cars.map(placeOf)), new Set(answer.tracks)];
  return spots.filter((spot) => tracks.has(spot.track) || places.has(placeOf(spot)));
}

function viewChoice(all) {
  const names = T.cars.views(all.filter(VIEWS.held.includes).length);
  const choices = Object.entries(VIEWS).map(([view, { sorting }]) => {
    const oninput = () => choose({ view, sorting });
    const radio = h("input", { type: "radio", name: "view", checked: view === chosen.view, oninput });
    return h("label", {}, radio, names[view]);
  });
  return h("span", { class: "choice", role: "radiogroup", "aria-label": T.cars.show }, choices);
}

const filterBox = () =>
  control({ key: "filter", kind: "text", placeholder: T.cars.filterExample }, chosen.query, setQuery, {
    id: "filter",
    type: "search",
    maxlength: 300,
    "aria-label": T.cars.filter,
  });

const setQuery = (query) => choose({ query });

function pager(first, count) {
  if (count <= ROWS) return null;
  // A button that became disabled would lose the keyboard's focus, so it is only marked as such.
  const turn = (sign, name, to) => {
    const isThere = to >= 0 && to < count;
    const more = { "aria-label": name, title: name, "aria-disabled": String(!isThere) };
    return button(sign, () => isThere && choose({ first: to }), null, more);
  };
  return h(
    "span",
    { id: "pager", class: "row" },
    h("span", { class: "quiet" }, T.cars.rows(first + 1, Math.min(first + ROWS, count))),
    turn("‹", T.cars.previousPage, first - ROWS),
    turn("›", T.cars.nextPage, first + ROWS),
  );
}

/** An action takes all the selected cars, so the user must know of those that a filter hides. */
function hiddenSelection(yard, spots) {
  const selected = selectedPlaces(yard);
  const hidden = selected.size - spots.filter((spot) => selected.has(placeOf(spot))).length;
  return hidden > 0 && h("p", { class: "note", role: "status" }, T.cars.selectedButHidden(hidden));
}

const saveList = reporting((yard, spots, kind) =>
  download(at(yard, `export/${kind}`), `${T.cars.fileName(yard)}.${kind}`, {
    cars: spots.map(placeOf),
    entry: yard.revision,
  }),
);

const PAPER_WIDTH = 960; // pixels, between the margins of A4 or Letter on its side
const BLANK_PAGE = '<!doctype html><link rel="stylesheet" href="car_table.css"><body class="paper">';

function printList(yard, listing) {
  const { all, spots, columns, sorting } = listing;
  const sortedOn = columns.find(({ key }) => key === sorting.key).title;
  const content = [
    h("h1", {}, T.cars.paperTitle(yard.name, spots.length, all.length)),
    h("p", {}, T.cars.paperFacts(yard, chosen.view, chosen.query.trim(), sortedOn)),
    plainTable(listing),
  ];
  $("paper").title = T.file.paper;
  $("paper").onload = ({ target: { contentDocument, contentWindow } }) => {
    contentDocument.title = T.cars.fileName(yard);
    render(contentDocument.body, content);
    const { offsetWidth } = contentDocument.querySelector("table");
    contentDocument.body.style.zoom = Math.min(1, PAPER_WIDTH / offsetWidth); // or columns would be cut off
    contentWindow.print();
  };
  $("paper").srcdoc = BLANK_PAGE;
}
