// The tab "Yard": every track, coloured by type or by days waited, with a search.

import { messageOf } from "./api.js";
import { addCar, dateCars, showCar } from "./car_dialogs.js";
import { find, label, placeOf, referenceTo, spotsOn } from "./cars.js";
import { showDialog } from "./dialog.js";
import { $, button, buttons, h, heading, quiet, row, table } from "./dom.js";
import { draftOf } from "./draft.js";
import { afterDrawing, redraw } from "./drawing.js";
import { checkbox, control } from "./fields.js";
import { chooseFile } from "./files.js";
import { takeNewerList } from "./importing.js";
import { marksKey, typesKey, waitKey } from "./key.js";
import { question } from "./question.js";
import { selectedPlaces } from "./selection.js";
import { at } from "./session.js";
import { showSettings } from "./settings.js";
import * as T from "./texts/index.js";
import { showTrack, showTracks } from "./track_dialogs.js";
import { layoutOf, picture } from "./tracks.js";

const PAUSE = 120; // milliseconds, for more to be typed
const askToFind = question();

let chosen = { byDays: false, withClosed: false, query: "" };

function choose(changes) {
  chosen = { ...chosen, ...changes };
  redraw();
}

export function yardTab(yard) {
  const { byDays, withClosed, query } = chosen;
  const inView = yard.tracks.filter(({ closed }) => !closed || withClosed);
  const route = query.trim() ? at(yard, `find?${new URLSearchParams({ q: query.trim() })}`) : null;
  const search = askToFind(route, null, { yard, pause: PAUSE });
  const shown = withNamedCars(yard, search.answer ? tracksFound(yard, search.answer) : inView);
  const layout = layoutOf("all-tracks", yard, shown, { byDays });
  const cars = shown.flatMap((track) => track.cars);
  return h(
    "section",
    { id: "yard", class: "card", "aria-labelledby": "yard-title" },
    heading(
      h("h2", { id: "yard-title" }, yard.summary),
      buttons(
        button(T.yard.addCar, () => addCar(yard)),
        button(T.yard.tracks, () => showTracks(yard)),
        button(T.yard.newerList, () => chooseFile((file) => takeNewerList(yard, file))),
      ),
    ),
    heading(viewChoices(yard, inView), searchForm(search)),
    h(
      "p",
      { id: "yard-key", class: "key" },
      marksKey(cars),
      byDays ? waitKey() : typesKey(yard, layout.coded),
    ),
    h("p", { class: "key" }, T.selection.help),
    picture("all-tracks", yard, shown, {
      layout,
      title: T.picture.allTracks,
      found: new Set(search.answer?.cars.map(placeOf)),
      selected: selectedPlaces(yard),
      openCar: (spot) => showCar(yard, referenceTo(yard, spot)),
      openTrack: (name) => showTrack(yard, name),
    }),
  );
}

/** Marks the cars that the draft's order names. */
function withNamedCars(yard, tracks) {
  const named = new Set(draftOf(yard.id).order.named.map((reference) => find(yard, reference)?.car));
  return tracks.map((track) => ({
    ...track,
    cars: track.cars.map((car) => (named.has(car) ? { ...car, take: true } : car)),
  }));
}

function tracksFound(yard, { cars, tracks }) {
  const names = new Set([...tracks, ...cars.map(({ track }) => track)]);
  return yard.tracks.filter(({ name }) => names.has(name));
}

function viewChoices(yard, inView) {
  const closed = yard.tracks.filter((track) => track.closed).length;
  const undated = spotsOn(yard.tracks).filter(({ car }) => !car.since).length;
  const overdue = spotsOn(inView).filter(({ car }) => car.overdue);
  const colour = (text, byDays) =>
    h(
      "label",
      {},
      h("input", {
        type: "radio",
        name: "colours",
        checked: chosen.byDays === byDays,
        oninput: () => choose({ byDays }),
      }),
      text,
    );
  return h(
    "div",
    { class: "row" },
    h(
      "span",
      { class: "choice", role: "radiogroup", "aria-label": T.yard.colourBy },
      colour(T.yard.byType, false),
      colour(T.yard.byDays, true),
    ),
    "max-wait" in yard.settings
      ? button(
          T.yard.overdue(overdue.length),
          () => showOverdue(yard, overdue),
          overdue.length ? "danger" : "link",
        )
      : button(T.yard.setLongestWait, () => showSettings(yard, "max-wait"), "link"),
    undated && button(T.yard.dateCars(undated), () => dateCars(yard), "link"),
    closed && checkbox(T.yard.showClosed(closed), chosen.withClosed, (withClosed) => choose({ withClosed })),
  );
}

function searchForm({ answer, error, settled }) {
  async function onsubmit(event) {
    event.preventDefault();
    await settled;
    afterDrawing(() => $("all-tracks")?.querySelector(".found")?.focus());
    redraw();
  }
  const field = { key: "query", kind: "text", placeholder: T.yard.find };
  return h(
    "form",
    { id: "search", class: "row", role: "search", onsubmit },
    h("output", { id: "found", class: "quiet" }, error ? messageOf(error) : answer && whatWasFound(answer)),
    control(field, chosen.query, (query) => choose({ query }), {
      id: "query",
      type: "search",
      "aria-label": T.yard.find,
      title: T.yard.findHelp,
    }),
  );
}

function whatWasFound({ cars, tracks, note }) {
  if (!cars.length && !tracks.length) return note;
  return T.yard.found(tracks.length, cars);
}

function showOverdue(yard, spots) {
  const lines = spots
    .toSorted((a, b) => b.car.days - a.car.days)
    .map((spot) =>
      row([
        button(label(spot), () => showCar(yard, referenceTo(yard, spot)), "link"),
        spot.car.type,
        T.car.place(spot),
        String(spot.car.days),
        spot.car.hold && h("span", { class: "quiet" }, T.marks.hold),
      ]),
    );
  const body = [
    quiet(T.yard.overdueHelp(yard.settings["max-wait"])),
    lines.length && table(T.yard.overdueColumns, lines),
  ];
  showDialog(yard, () => ({ title: T.yard.overdueTitle(lines.length), body, wide: true }));
}
