// Finds the cars of a yard, and names them so that the name still means the same car later.
//
// A spot is a car where it stands: { car, track, position }. A reference is { car } with the car's
// number. For a car with no number it is { car, track, cars }: its place, and its track's line-up.

import * as T from "./texts/index.js";

export const MARKS = ["hold", "immovable", "take", "overdue"];

export const spotsOn = (tracks) =>
  tracks.flatMap(({ name, cars, first }) =>
    cars.map((car, at) => ({ car, track: name, position: first + at })),
  );

export const placeOf = ({ track, position }) => `${track}/${position}`;
export const label = (spot) => spot.car.id || placeOf(spot);
export const trackOf = (yard, name) => yard.tracks.find((track) => track.name === name);

const indexes = new WeakMap();

/** Gives the yard's spots by place and by number. A number that two cars bear names neither. */
function indexOf(yard) {
  if (!indexes.has(yard)) {
    const [byPlace, byNumber] = [new Map(), new Map()];
    for (const spot of spotsOn(yard.tracks)) {
      byPlace.set(placeOf(spot), spot);
      if (spot.car.id) byNumber.set(spot.car.id, byNumber.has(spot.car.id) ? null : spot);
    }
    indexes.set(yard, { byPlace, byNumber });
  }
  return indexes.get(yard);
}

export const spotAt = (yard, place) => indexOf(yard).byPlace.get(place);

const lineUp = (track) => track.cars.map(({ type, id, since = "" }) => type + (id || since)).join();
const typesOf = (track) => track.cars.map(({ type }) => type).join(); // the line-up in release 0.2

export function referenceTo(yard, spot) {
  if (indexOf(yard).byNumber.get(spot.car.id)) return { car: spot.car.id };
  return { car: placeOf(spot), track: spot.track, cars: lineUp(trackOf(yard, spot.track)) };
}

/** Gives the spot of that car, or null. A car with no number is lost once its track has changed. */
export function find(yard, reference) {
  if (!reference.track) return indexOf(yard).byNumber.get(reference.car) ?? null;
  const track = trackOf(yard, reference.track);
  const isUnchanged = track && [lineUp(track), typesOf(track)].includes(reference.cars);
  return (isUnchanged && spotAt(yard, reference.car)) || null;
}

/** Gives a few lines about a car. */
export function details(yard, { car, track, position }) {
  const marks = MARKS.filter((mark) => car[mark])
    .map((mark) => T.marks[mark])
    .join(", ");
  return [
    [
      car.type || T.car.noType,
      car.length && `${car.length} ${yard.length_unit}`,
      car.unit && T.car.unit(car.unit),
    ],
    [T.car.standsOn(track, position)],
    [car.since && T.car.hereSince(car.since, car.days)],
    [marks && (car.reason ? `${marks}: ${car.reason}` : marks)],
    [car.remark],
    ...Object.entries(car.other ?? {}).map(([header, text]) => [text && `${header}: ${text}`]),
  ]
    .map((parts) => parts.filter(Boolean).join(", "))
    .filter(Boolean)
    .join("\n");
}
