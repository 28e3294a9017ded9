// Draws the tracks and their cars, and marks the plan on them.

import { $, counted, fill, h } from "./dom.js";

export const FLAGS = { hold: "held", immovable: "immovable", take: "named" };

// A spot is one car on the page: { car, track, slot, button, marks, block }. `marks` has the
// entry in the settings for each rule that was put on the car there, not in the yard list.
let spots = new Map();
let rows = new Map();
let drawn = { outline: "", unit: "" };
const byButton = new WeakMap();

export const spotAt = (track, position) => spots.get(track)?.[position - 1];
export const spotOf = (element) => byButton.get(element);
export const allSpots = () => [...spots.values()].flat();
export const closedTracks = () => [...rows.keys()].filter((name) => !spots.has(name));
export const label = ({ car, track }) => car.id || `${track}/${car.position}`;

export function details(spot) {
  const { car, track, marks, block } = spot;
  const rules = Object.keys(FLAGS).filter((flag) => car[flag] || marks[flag]).map((flag) => FLAGS[flag]);
  return [
    [car.type || "type unknown", car.length && `${car.length} ${drawn.unit}`],
    [`track ${track}`, `position ${car.position}`],
    [car.since && `here since ${car.since}`],
    [...rules, car.unit && `unit ${car.unit}`, block && `pulled in block ${block}`],
  ].map((parts) => parts.filter(Boolean).join(", ")).filter(Boolean).join("\n");
}

export function showYard({ tracks, closed, length_unit, report }) {
  const outline = JSON.stringify([tracks, closed]);
  if (outline !== drawn.outline) draw(tracks, closed, report);
  drawn = { outline, unit: length_unit };
  for (const spot of allSpots()) spot.marks = {};
  for (const { flag, car, track, position } of report.marks) {
    const spot = spotAt(track, position);
    if (spot) spot.marks[flag] = car;
  }
  allSpots().forEach(describe);
}

export function markPlan(plan) {
  const ordered = new Set(plan?.report.ordered_types);
  const blocks = new Map();
  (plan?.blocks ?? []).forEach(({ track, cars }, at) => {
    for (const { position } of cars) blocks.set(spotAt(track, position), at + 1);
  });
  for (const spot of allSpots()) {
    spot.block = blocks.get(spot);
    const first = spot.block && plan.blocks[spot.block - 1].first === spot.car.position;
    spot.slot.classList.toggle("block", Boolean(spot.block));
    spot.slot.dataset.number = first ? spot.block : "";
    spot.button.classList.toggle("pulled", Boolean(spot.block));
    spot.button.classList.toggle("idle", ordered.size > 0 && !ordered.has(spot.car.type));
    describe(spot);
  }
  filterTracks();
}

export function filterTracks() {
  const worked = new Set(allSpots().filter((spot) => spot.block).map((spot) => spot.track));
  for (const [name, row] of rows) {
    row.hidden = $("worked-only").checked && worked.size > 0 && !worked.has(name);
  }
  keepOneTabStop();
}

/** The whole picture is one stop for the Tab key; the arrow keys move within it. */
export function keepOneTabStop(wanted) {
  const old = $("tracks").querySelector('[tabindex="0"]');
  const stop = wanted ?? (old?.offsetParent ? old : $("tracks").querySelector(".track:not([hidden]) .name"));
  for (const button of $("tracks").querySelectorAll('[tabindex="0"]')) button.tabIndex = -1;
  if (stop) stop.tabIndex = 0;
}

function describe(spot) {
  for (const flag of Object.keys(FLAGS)) {
    spot.button.classList.toggle(flag, Boolean(spot.car[flag] || spot.marks[flag]));
  }
  spot.button.ariaLabel = `${label(spot)}, ${details(spot).replaceAll("\n", ", ")}`;
}

function draw(tracks, closed, { types, track_order }) {
  const focused = $("tracks").contains(document.activeElement) && document.activeElement.dataset.track;
  const keys = new Map(types.map((key) => [key.type, key]));
  const byName = new Map([...tracks, ...closed].map((track) => [track.name, track]));
  spots = new Map(tracks.map(({ name, cars }) => [name, cars.map((car) => spot(car, name, cars, keys))]));
  rows = new Map(track_order.map((name) => [name, row(byName.get(name), spots.get(name))]));
  const longest = track_order.reduce((most, name) => Math.max(most, name.length), 0);
  $("picture").style.setProperty("--name", `${Math.min(19, Math.max(6.6, longest * 0.7 + 1))}rem`);
  fill($("tracks"), [...rows.values()]);
  keepOneTabStop();
  rows.get(focused)?.firstChild.focus();
}

function spot(car, track, neighbours, keys) {
  const key = keys.get(car.type);
  const button = h("button", { className: "car", tabIndex: -1 }, key?.code ?? "?");
  button.style.setProperty("--tint", key?.tint ?? "#fff");
  const coupled = car.unit && neighbours[car.position]?.unit === car.unit;
  const slot = h("span", { className: coupled ? "slot coupled" : "slot" }, button);
  const made = { car, track, slot, button, marks: {} };
  byButton.set(button, made);
  return made;
}

function row({ name, ends, cars }, standing) {
  const title = `${standing ? "Close" : "Open"} track ${name}`;
  const button = h("button", { className: "name", tabIndex: -1, title, ariaLabel: title }, name);
  button.dataset.track = name;
  const line = h("div", { className: "cars" }, !standing && `closed, ${counted(cars.length, "car")}`);
  for (const { slot } of standing ?? []) line.append(slot);
  return h("div", { className: `track ${standing ? ends : "closed"}` }, button, line);
}
