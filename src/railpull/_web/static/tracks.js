// Draws tracks with their cars. A track that has not changed keeps its row.

import { MARKS, details, label, placeOf, spotsOn } from "./cars.js";
import { $, classes, h, memo } from "./dom.js";
import { afterDrawing, redraw } from "./drawing.js";
import { waitTint } from "./key.js";
import { pointing } from "./pointing.js";
import * as T from "./texts/index.js";

const [NARROWEST, ROOMY, WIDEST] = [25, 34, 92]; // pixels for a car
const LONG_NAME = 110; // pixels, from which a track's name stands above its cars in a narrow picture

const ruler = document.createElement("canvas").getContext("2d");
const fontFamily = getComputedStyle(document.body).fontFamily;

function widthOf(text, size) {
  ruler.font = `bold ${size}px ${fontFamily}`;
  return Math.ceil(ruler.measureText(text).width);
}

const remeasured = new Set();

/** A picture's width is known only once it is drawn, so it is drawn a second time if that differs. */
function roomIn(id) {
  const width = $(id)?.clientWidth;
  if (!remeasured.delete(id)) {
    afterDrawing(() => {
      if ($(id)?.clientWidth === width) return;
      remeasured.add(id);
      redraw();
    });
  }
  return width ?? 0;
}

/** Decides how the cars of these tracks look in the picture `id`. The types in `coded` need a key. */
export function layoutOf(id, yard, tracks, { worked = false, byDays = false } = {}) {
  const room = roomIn(id);
  const longest = tracks.reduce((most, { name }) => Math.max(most, widthOf(name, 13)), 0);
  const stacked = longest > LONG_NAME && (worked || room < 900);
  const nameWidth = stacked ? 0 : Math.min(340, longest + 10);
  const looks = looksOf(yard, tracks, room - nameWidth - (worked ? 60 : 80), byDays);
  return { ...looks, isMeasured: room > 0, worked, stacked, nameWidth };
}

/** Cars are as wide as the longest track allows. Whole names are shown if most of them fit. */
function looksOf(yard, tracks, room, byDays) {
  if (byDays)
    return { width: ROOMY - 4, looks: ({ days }) => [String(days ?? "?"), waitTint(days)], coded: [] };
  const present = new Set(tracks.flatMap(({ cars }) => cars.map(({ type }) => type)));
  const needs = new Map([...present].map((type) => [type, widthOf(type, 11) + 8]));
  const most = Math.min(WIDEST, room / Math.max(1, ...tracks.map(({ cars }) => cars.length)));
  const fitting = [...needs.values()].filter((need) => need <= most);
  const named = 2 * fitting.length > needs.size;
  const width = named
    ? Math.max(NARROWEST, ...fitting)
    : Math.max(NARROWEST, Math.min(ROOMY, Math.floor(most)));
  const keys = new Map(yard.types.map((key) => [key.type, key]));
  const text = (type) =>
    named && type && needs.get(type) <= width ? type : (keys.get(type)?.code ?? (type.slice(0, 2) || "?"));
  const coded = [...present].filter((type) => text(type) !== type);
  return { width, coded, looks: ({ type }) => [text(type), keys.get(type)?.tint ?? "#fff"] };
}

/**
 * Describes a picture. `found` and `selected` are sets of places. With `selected`, the user can
 * select cars in it. `openCar(spot)` and `openTrack(name)` are called for a click.
 */
export function picture(id, yard, tracks, { layout = layoutOf(id, yard, tracks), title, ...options } = {}) {
  const { found, selected, openTrack } = options;
  const rows = tracks.map((track) => {
    const looks = spotsOn([track]).map((spot) => [
      ...layout.looks(spot.car),
      found?.has(placeOf(spot)),
      selected?.has(placeOf(spot)),
    ]);
    return memo(track.name, [track, looks], () => trackRow(yard, track, looks, layout.worked, openTrack));
  });
  return h(
    "div",
    {
      id,
      class: classes("tracks", layout.stacked && "stacked"),
      style: `--name: ${layout.nameWidth}px; --car: ${layout.width}px`,
      role: "group",
      "aria-label": title,
      ...pointing(id, yard, tracks, options),
    },
    layout.isMeasured && rows,
  );
}

function trackRow(yard, track, looks, worked, isClickable) {
  const { name, cars, first, count, capacity, closed, ends } = track;
  const note = (text) => h("span", { class: "aside" }, text);
  const behind = count - cars.length - first + 1;
  const title = isClickable
    ? h("button", { type: "button", class: "name", tabindex: -1, title: T.track.title(name) }, name)
    : h("span", { class: "name" }, name);
  const parts = [
    first > 1 && note(`${first - 1} …`),
    spotsOn([track]).map((spot, index) => slot(yard, cars, index, spot, looks[index], worked)),
    behind > 0 && note(`… ${behind}`),
    ends === "both" && note(T.picture.rear),
    !worked && note(T.picture.filled(count, capacity, closed)),
  ];
  return h(
    "div",
    { class: classes("track", closed && "closed"), "data-track": name },
    title,
    h("div", { class: "cars" }, parts),
  );
}

function slot(yard, cars, index, spot, [text, tint, isFound, isSelected], worked) {
  const { car } = spot;
  const marks = MARKS.filter((mark) => car[mark]);
  const button = h(
    "button",
    {
      type: "button",
      class: classes("car", ...marks, car.sent && "sent", worked && !car.key && "idle", isFound && "found"),
      style: `--tint: ${tint}`,
      tabindex: -1,
      "aria-label": `${label(spot)}, ${details(yard, spot).replaceAll("\n", ", ")}`,
      "aria-pressed": isSelected,
      "data-position": spot.position,
      "data-car": car.key ?? label(spot),
    },
    text,
  );
  const isCoupled = Boolean(car.unit) && cars[index + 1]?.unit === car.unit;
  const step = car.step && (cars[index - 1]?.step === car.step ? "" : car.step);
  return h(
    "span",
    { key: car.key ?? label(spot), class: classes("slot", isCoupled && "coupled"), "data-step": step },
    button,
  );
}
