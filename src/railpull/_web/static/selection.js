// The cars that are selected, in the picture or in a table. It follows them when the yard changes.

import { find, placeOf, referenceTo, spotsOn } from "./cars.js";
import { redraw } from "./drawing.js";

let selection = { yard: null, references: [] }; // the car that was selected last comes last

const referencesIn = (yard) => (selection.yard === yard.id ? selection.references : []);
const found = (yard) => referencesIn(yard).flatMap((reference) => find(yard, reference) ?? []);

/** Gives the places of the selected cars, each as TRACK/POSITION. */
export const selectedPlaces = (yard) => new Set(found(yard).map(placeOf));

/** Gives the selected cars track by track, from the head. */
export function selectedSpots(yard) {
  const places = selectedPlaces(yard);
  return places.size ? spotsOn(yard.tracks).filter((spot) => places.has(placeOf(spot))) : [];
}

/** Adds these cars to the selection, or takes them out of it. */
export function select(yard, spots, isSelected = true) {
  const places = new Set(spots.map(placeOf));
  const others = found(yard).filter((spot) => !places.has(placeOf(spot)));
  const all = isSelected ? [...others, ...spots] : others;
  selection = { yard: yard.id, references: all.map((spot) => referenceTo(yard, spot)) };
  redraw();
}

export const toggle = (yard, spot) => select(yard, [spot], !selectedPlaces(yard).has(placeOf(spot)));

/** Adds the cars from `from`, or the one selected last, up to `to`, if both are on one track. */
export function selectStretch(yard, to, from = found(yard).at(-1)) {
  if (from?.track !== to.track) return select(yard, [to]);
  const onTrack = spotsOn(yard.tracks.filter(({ name }) => name === to.track));
  const [first, last] = [from.position, to.position].sort((a, b) => a - b);
  const stretch = onTrack.slice(first - 1, last);
  select(yard, to.position === first ? stretch.reverse() : stretch);
}

export function clearSelection() {
  selection = { yard: null, references: [] };
  redraw();
}
