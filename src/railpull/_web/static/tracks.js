// Draws tracks with their cars. A track that has not changed keeps its row.
//
// A spot is one car on the page: { car, track, position, live, slot, button }.

import { counted, h } from "./dom.js";
import { MARKS, waitTint } from "./key.js";
import { session } from "./session.js";

const [NARROWEST, ROOMY, WIDEST] = [25, 34, 92]; // pixels for a car
const LONG_NAME = 110; // pixels, from which a track's name stands above its cars in a narrow picture

const drawn = new WeakMap(); // for each picture, its rows by what they show
const byButton = new WeakMap();
const ruler = h("canvas").getContext("2d");

function widthOf(text, size) {
  ruler.font = `bold ${size}px ${getComputedStyle(document.body).fontFamily}`;
  return Math.ceil(ruler.measureText(text).width);
}

export const spotOf = (element) => byButton.get(element);
export const spotsIn = (picture) => [...(drawn.get(picture)?.values() ?? [])].flatMap(({ spots }) => spots);
export const label = ({ car, track, position }) => car.id || `${track}/${position}`;
export const focusOn = (picture, old) =>
  spotsIn(picture)
    .find((spot) => label(spot) === label(old))
    ?.button.focus();

export function details({ car, track, position }) {
  const marks = Object.keys(MARKS)
    .filter((mark) => car[mark])
    .map((mark) => MARKS[mark])
    .join(", ");
  return [
    [
      car.type || "type unknown",
      car.length && `${car.length} ${session.yard.length_unit}`,
      car.unit && `unit ${car.unit}`,
    ],
    [`track ${track}`, `position ${position}`],
    [car.since && `here since ${car.since}`, car.since && counted(car.days, "day")],
    [marks && (car.reason ? `${marks}: ${car.reason}` : marks)],
    [car.remark],
  ]
    .map((parts) => parts.filter(Boolean).join(", "))
    .filter(Boolean)
    .join("\n");
}

/** Gives the types that are shown by a code, and so need a key. */
export function drawTracks(picture, tracks, { live = true, worked = false, byDays = false } = {}) {
  const longest = tracks.reduce((most, { name }) => Math.max(most, widthOf(name, 13)), 0);
  const stacked = longest > LONG_NAME && (worked || picture.clientWidth < 900);
  const nameWidth = stacked ? 0 : Math.min(340, longest + 10);
  picture.classList.toggle("stacked", stacked);
  picture.style.setProperty("--name", `${nameWidth}px`);
  const { width, looks, coded } = looksOf(
    tracks,
    picture.clientWidth - nameWidth - (worked ? 60 : 80),
    byDays,
  );
  picture.style.setProperty("--car", `${width}px`);

  const [before, rows] = [drawn.get(picture) ?? new Map(), new Map()];
  for (const track of tracks) {
    const style = { live, worked, looks: track.cars.map(looks) };
    const signature = JSON.stringify([track, style]);
    rows.set(signature, before.get(signature) ?? row(track, style));
  }
  drawn.set(picture, rows);
  place(
    picture,
    [...rows.values()].map(({ element }) => element),
  );
  return coded;
}

/** Cars are as wide as the longest track allows. Whole names are shown if most of them fit. */
function looksOf(tracks, room, byDays) {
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
  const keys = new Map(session.yard.types.map((key) => [key.type, key]));
  const text = (type) =>
    named && type && needs.get(type) <= width ? type : (keys.get(type)?.code ?? (type.slice(0, 2) || "?"));
  const coded = [...present].filter((type) => text(type) !== type);
  return { width, coded, looks: ({ type }) => [text(type), keys.get(type)?.tint ?? "#fff"] };
}

/** Rows that stay are not touched, so the focus and the layout stay with them. */
function place(picture, elements) {
  const kept = new Set(elements);
  const focused = picture.contains(document.activeElement) && spotOf(document.activeElement);
  for (const old of [...picture.children]) if (!kept.has(old)) old.remove();
  elements.forEach((element, index) => {
    if (picture.children[index] !== element) picture.insertBefore(element, picture.children[index] ?? null);
  });
  if (focused && !focused.button.isConnected) focusOn(picture, focused);
  if (!picture.querySelector('[tabindex="0"]')) picture.querySelector("button")?.setAttribute("tabindex", 0);
}

export function trackRow(name, cars, className = "") {
  const title = typeof name === "string" ? h("span", { className: "name" }, name) : name;
  return h("div", { className: `track ${className}` }, title, h("div", { className: "cars" }, cars));
}

function row(track, { live, worked, looks }) {
  const { name, cars, first, count, capacity, closed, ends } = track;
  const spots = cars.map((car, index) => spot(track, index, looks[index], live, worked));
  const note = (text) => h("span", { className: "aside" }, text);
  const behind = count - cars.length - first + 1;
  const title = h("button", { className: "name", tabIndex: -1, title: `Track ${name}` }, name);
  title.dataset.track = name;
  const filled = capacity === null ? `${count || "empty"}` : `${count} of ${capacity}`;
  const parts = [
    first > 1 && note(`${first - 1} …`),
    ...spots.map(({ slot }) => slot),
    behind > 0 && note(`… ${behind}`),
    ends === "both" && note("rear ▶"),
    !worked && note(closed ? `closed, ${filled}` : filled),
  ];
  return { element: trackRow(title, parts, closed ? "closed" : ""), spots };
}

function spot({ name, cars, first }, index, [text, tint], live, worked) {
  const car = cars[index];
  const classes = [
    "car",
    ...Object.keys(MARKS).filter((mark) => car[mark]),
    car.sent && "sent",
    worked && !car.key && "idle",
  ];
  const button = h("button", { className: classes.filter(Boolean).join(" "), tabIndex: -1 }, text);
  button.style.setProperty("--tint", tint);
  const slot = h("span", { className: "slot" }, button);
  slot.classList.toggle("coupled", Boolean(car.unit) && cars[index + 1]?.unit === car.unit);
  if (car.step) slot.dataset.step = cars[index - 1]?.step === car.step ? "" : car.step;
  const made = { car, track: name, position: first + index, live, slot, button };
  button.ariaLabel = `${label(made)}, ${details(made).replaceAll("\n", ", ")}`;
  byButton.set(button, made);
  return made;
}
