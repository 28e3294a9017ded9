// What is being prepared for the open yard. It stays in this browser until it is printed.
//
// `lines` are { type, quantity, to }, and `named` are { car, to }. `train` has `text` or a
// `file`, and the `settings` to read it with.

import { recall, remember } from "./local.js";
import { session } from "./session.js";

export const NO_ORDER = { lines: [], named: [], partial: false };
export const NO_TRAIN = { text: "" };

const EMPTY = { ...NO_ORDER, train: NO_TRAIN, printedTrain: null, destinations: [], declined: null };

let listener = () => {};

export const onDraft = (callback) => (listener = callback);
export const draft = (id = session.yard.id) => ({ ...EMPTY, ...recall(`draft ${id}`) });
export const store = (id, changes) => remember(`draft ${id}`, changes && { ...draft(id), ...changes });

/** While the dispatcher is `typing`, the plan waits a moment for more. */
export function change(changes, typing = false) {
  store(session.yard.id, changes);
  listener(typing);
}

/** A car with no number is named by its place, which holds only while its track is unchanged. */
const lineUp = (name) =>
  session.yard.tracks
    .find((track) => track.name === name)
    ?.cars.map((car) => car.type)
    .join();

export const namedCars = () => draft().named.filter(({ track, cars }) => !track || lineUp(track) === cars);

export function nameCar({ car, track, position }) {
  const entry = car.id ? { car: car.id } : { car: `${track}/${position}`, track, cars: lineUp(track) };
  change({ named: [...namedCars(), { ...entry, to: "" }] });
}

export const unnameCar = (label) => change({ named: namedCars().filter(({ car }) => car !== label) });

/** As the server takes it. */
export function order() {
  const { lines, partial } = draft();
  const named = namedCars().map(({ car, to }) => ({ car, to }));
  return { lines: lines.filter(({ quantity }) => quantity), named, partial };
}

export const isEmpty = ({ lines, named }) => !lines.length && !named.length;
