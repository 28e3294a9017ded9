// The steps as the sheet has them, and the walk through them on the picture of the worked tracks.

import { showCar, showCarFacts } from "./car_dialogs.js";
import { find, referenceTo, trackOf } from "./cars.js";
import { $, button, buttons, classes, h, row, table } from "./dom.js";
import { afterDrawing, redraw } from "./drawing.js";
import { marksKey, typesKey } from "./key.js";
import * as T from "./texts/index.js";
import { showTrack } from "./track_dialogs.js";
import { layoutOf, picture } from "./tracks.js";

let walk = { steps: "", taken: 0 }; // how far the user has gone through these steps

const stepsTaken = (work) => (walk.steps === JSON.stringify(work.steps) ? walk.taken : 0);

export function stepsTable(work) {
  const taken = stepsTaken(work);
  const rows = work.steps.map((step) => lines(work, step, taken));
  return table(T.steps.columns, rows, { id: "steps", "aria-label": T.steps.title });
}

/** The sheet repeats a remark with each step that moves the car. Here it stands once. */
function lines(work, { number, track, sign, count, uncouple_behind, on_engine, turn, notes }, taken) {
  const fresh = notes.filter(
    (text) => !work.steps.slice(0, number - 1).some((step) => step.notes.includes(text)),
  );
  const wide = (text, className) =>
    h("tr", { class: className }, h("td"), h("td", { colspan: 4 }, h("p", {}, text)));
  const isStorage = work.tracks.some(({ name }) => name === track);
  const line = row([String(number), track, `${sign} ${count}`, uncouple_behind, String(on_engine)], {
    class: classes("step", isStorage && "storage", number === taken && "current"),
    onclick: () => go(work, number === taken ? 0 : number),
  });
  return [turn && wide(turn, "turn"), line, fresh.map((text) => wide(text, "remark"))];
}

/** Gives the `worked` tracks after so many steps, and the cars `elsewhere`: on the engine or outside. */
function standingAfter(work, taken) {
  const unmarked = (cars) => cars.map((car) => ({ ...car, step: undefined }));
  const moving = new Map(work.tracks.flatMap(({ cars }) => unmarked(cars)).map((car) => [car.key, car]));
  const carsOf = (keys) => keys.map((key) => moving.get(key));
  const without = (cars, keys) => cars.filter(({ key }) => !keys.includes(key));
  const arriving = work.start.flatMap(({ cars }) => cars);
  const rows = new Map([
    ...work.tracks.map(({ name, cars }) => [name, without(unmarked(cars), arriving)]),
    ...work.start.map(({ track, cars }) => [track, carsOf(cars)]),
  ]);
  let engine = [];
  for (const { action, track, end, cars: keys } of work.steps.slice(0, taken)) {
    const standing = rows.get(track) ?? [];
    if (action === "pick") {
      rows.set(track, without(standing, keys));
      engine = [...engine, ...carsOf(keys)];
    } else {
      rows.set(
        track,
        end === "rear" ? [...standing, ...carsOf(keys).reverse()] : [...carsOf(keys), ...standing],
      );
      engine = without(engine, keys);
    }
  }
  const worked = work.tracks.map((track) => {
    const cars = rows.get(track.name);
    return { ...track, cars, count: track.count - track.cars.length + cars.length };
  });
  const outside = [...rows].filter(([name, cars]) => cars.length && !trackOf(work, name));
  const elsewhere = [[T.steps.onEngine, engine], ...outside].map(([name, cars]) => ({
    name,
    cars,
    first: 1,
    count: cars.length,
  }));
  return { worked, elsewhere };
}

/** `isLive` says that the work was planned on `yard` as it stands, so its places are the yard's. */
export function workedPicture(yard, work, isLive) {
  const taken = stepsTaken(work);
  const { worked, elsewhere } = taken ? standingAfter(work, taken) : { worked: work.tracks };
  const layout = layoutOf("worked", yard, work.tracks, { worked: true });
  function openCar(spot) {
    const standing = isLive && !taken && !work.start.length ? spot : find(yard, { car: spot.car.id });
    if (standing) showCar(yard, referenceTo(yard, standing));
    else showCarFacts(yard, spot);
  }
  const openTrack = (name) => trackOf(yard, name) && showTrack(yard, name);
  const cars = work.tracks.flatMap((track) => track.cars);
  return [
    stepper(work, taken),
    picture("worked", yard, worked, { layout, title: T.picture.workedTracks, openCar, openTrack }),
    elsewhere &&
      picture("sidings", yard, elsewhere, {
        layout: { ...layout, nameWidth: 115 },
        title: T.picture.elsewhere,
        openCar,
      }),
    h(
      "p",
      { id: "worked-key", class: "key" },
      marksKey(cars, T.picture.darkCars(work)),
      typesKey(yard, layout.coded),
    ),
  ];
}

function stepper(work, taken) {
  const step = work.steps[taken - 1];
  return h(
    "div",
    { id: "stepper", class: "row" },
    buttons(
      button(T.steps.next, () => go(work, taken + 1), null, {
        id: "step-on",
        disabled: taken === work.steps.length,
      }),
      button(T.steps.back, () => go(work, taken - 1), null, { id: "step-back", disabled: !taken }),
      button(T.steps.reset, () => go(work, 0), null, { disabled: !taken }),
    ),
    h(
      "span",
      { id: "step-text", class: "quiet", "aria-live": "polite" },
      step ? T.steps.doing(step) : T.steps.follow,
    ),
  );
}

const movingCars = () => [...$("picture-column").querySelectorAll(".car:not(.idle)")];

function go(work, taken) {
  const before = new Map(movingCars().map((car) => [car.dataset.car, car.getBoundingClientRect()]));
  const pressed = document.activeElement;
  walk = { steps: JSON.stringify(work.steps), taken };
  afterDrawing(() => {
    if (pressed.disabled) $(taken ? "step-back" : "step-on").focus({ preventScroll: true });
    if (!matchMedia("(prefers-reduced-motion: reduce)").matches) slideFrom(before);
  });
  redraw();
}

function slideFrom(before) {
  for (const [car, { left, top }] of movingCars().map((car) => [car, car.getBoundingClientRect()])) {
    const old = before.get(car.dataset.car) ?? { left, top };
    const from = `${old.left - left}px ${old.top - top}px`;
    if (from !== "0px 0px")
      car.animate({ translate: [from, "0 0"], zIndex: [4, 4] }, { duration: 500, easing: "ease-in-out" });
  }
}
