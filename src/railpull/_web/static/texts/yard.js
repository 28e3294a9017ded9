// The words for the yard, its cars and its tracks.

import { counted, firstFew, joined, number } from "./grammar.js";

const place = ({ track, position }) => `${track}, position ${position}`;
const filled = (count, capacity) => (capacity === null ? `${count || "empty"}` : `${count} of ${capacity}`);

export const marks = { hold: "held", immovable: "immovable", take: "named", overdue: "overdue" };

export const yard = {
  addCar: "Add a car",
  tracks: "Tracks",
  newerList: "Open a newer list",
  colourBy: "Colour by",
  byType: "By type",
  byDays: "By days waited",
  setLongestWait: "Set a longest wait",
  overdue: (count) => `${number(count)} overdue`,
  overdueTitle: (count) => counted(count, "overdue car"),
  overdueHelp: (days) =>
    `They have waited more than ${counted(days, "day")}. A plan sends them first, if their type is ordered.`,
  overdueColumns: ["Car", "Type", "Stands on", "Days", ""],
  dateCars: (count) => `Give ${counted(count, "car")} a date`,
  showClosed: (count) => `Show ${counted(count, "closed track")}`,
  find: "Find a car or a track",
  findHelp: "A part of a number, a type, a track, or a condition such as Owner=Agri",
  found: (tracks, cars) =>
    joined(
      tracks && counted(tracks, "track"),
      cars.length === 1 ? place(cars[0]) : cars.length && counted(cars.length, "car"),
    ),
};

export const picture = {
  allTracks: "Tracks, head end first",
  workedTracks: "Worked tracks, head end first",
  elsewhere: "Cars on the engine and outside the yard",
  head: "◀ Head",
  rear: "rear ▶",
  filled: (count, capacity, closed) => joined(closed && "closed", filled(count, capacity)),
  darkCars: ({ kind, shift }) => (kind === "arrival" ? "arrives" : shift ? "ordered" : "leaves"),
  waited: (days) => (Number.isFinite(days) ? `up to ${counted(days, "day")}` : "longer"),
  noDate: "no date",
};

export const car = {
  noType: "type unknown",
  noNumber: "no number",
  unit: (unit) => `unit ${unit}`,
  place,
  standsOn: (track, position) => `track ${place({ track, position })}`,
  hereSince: (day, days) => `here since ${day}, ${counted(days, "day")}`,
  edit: "Edit",
  select: "Select",
  selectHelp: "To work on several cars at once",
  reason: "Reason for a hold",
  reasonExample: "waits for wheelsets",
  hold: "Hold",
  changeReason: "Change the reason",
  markImmovable: "Mark immovable",
  immovableHelp: "It may not even be moved aside",
  release: "Release",
  moveTo: "Move to track",
  move: "Move",
  track: "Track",
  position: "Position",
  positionHelp: "1 is at the head.",
  sendTo: "Order it for",
  name: "Send this very car",
  unname: "Do not name it",
  remove: "Remove from the yard",
  add: "Add the car",
  datingTitle: "Cars with no date",
  datingHelp: "Their wait is counted from this day.",
};

export const selection = {
  title: "Selected cars",
  help: "To select cars, drag along a track, or Shift-click the first and the last. By keyboard: Space, or Shift and an arrow.",
  count: (count) => `${counted(count, "car")} selected`,
  cars: (labels) => firstFew(labels),
  clear: "Select none",
  order: "Order…",
  orderTitle: (count) => `Order ${counted(count, "car")}`,
  orderHelp: "A track of the yard, or a place outside. Leave it empty for the collecting track.",
  ordered: (count, openSheet) =>
    `${counted(count, "car")} added to the order under Pull.` +
    (openSheet ? ` That order shows once sheet ${openSheet} is done.` : ""),
  move: "Move…",
  moveTitle: (count) => `Move ${counted(count, "car")}`,
  moveHelp: "This records where they stand now. To have the crew move them, order them instead.",
  hold: "Hold…",
  holdTitle: (count) => `Hold ${counted(count, "car")}`,
  immovable: "They may not even be moved aside",
  release: "Release…",
  releaseTitle: (count) => `Release ${counted(count, "car")}?`,
  remove: "Remove…",
  removeTitle: (count) => `Remove ${counted(count, "car")}?`,
};

export const track = {
  title: (name) => `Track ${name}`,
  choice: ({ name, count, capacity, closed }) =>
    `${name} (${joined(closed && "closed", filled(count, capacity))})`,
  isClosed: (name) => `Track ${name} is closed. No plan takes a car from it.`,
  name: "Name",
  add: "Add a track",
  remove: "Remove the track",
  find: "Find tracks",
  findExample: "Part of a name, such as a station",
  columns: ["Track", "Cars", "Capacity", ""],
  noLimit: "no limit",
  closed: "closed",
  forListed: (count) => `For the ${counted(count, "track")} listed here`,
  closeOthers: "Close all others",
  closeThem: "Close them",
  openThem: "Open them",
  capacity: "Capacity in cars",
  setCapacity: "Set capacity",
  liftLimit: "No limit",
  openList: "Open a list of tracks",
  listHelp: "A list of tracks has the column track, and a column for any of the facts that a track has here.",
  takeListTitle: "Take in this list of tracks?",
  takeListText: (name) =>
    `${name} sets the facts of the tracks that it names, such as their capacity. No car is changed.`,
  takeList: "Take it in",
};
