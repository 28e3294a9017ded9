// One car: hold, name, move or remove it. And adding, editing and dating cars.

import { action, footer, form, record, showDialog, submit } from "./dialog.js";
import { button, buttons, h, select } from "./dom.js";
import { nameCar, namedCars, unnameCar } from "./draft.js";
import { field, fields, numberInput, textInput, valueOf } from "./inputs.js";
import { openSheet, session } from "./session.js";
import { details, label } from "./tracks.js";

const trackChoice = (chosen) =>
  select(
    session.yard.tracks.map(({ name }) => [name, name]),
    chosen,
    "track",
  );
const positionInput = (value) => numberInput("position", { value, min: 1, step: 1, required: true });

/** A sheet, or a plan that is being made anew, shows another moment. Its cars are found by number. */
function standingNow(spot) {
  if (spot.live && !spot.button?.closest('[aria-busy="true"]')) return spot;
  for (const { name, cars } of spot.car.id ? session.yard.tracks : []) {
    const at = cars.findIndex(({ id }) => id === spot.car.id);
    if (at >= 0) return { car: cars[at], track: name, position: at + 1 };
  }
  return null;
}

export function showCar(shown) {
  const spot = standingNow(shown);
  const about = h("p", { className: "quiet lines" }, details(spot ?? shown));
  if (!spot) return showDialog(label(shown), [about]);
  const place = `${spot.track}/${spot.position}`;
  const named = namedCars().some(({ car }) => car === label(spot));
  const naming = named
    ? action("Do not name it", () => unnameCar(label(spot)))
    : action("Send this very car", () => nameCar(spot));
  const removal = action(
    "Remove from the yard",
    () => record("cars/remove", { cars: [place] }),
    "link danger",
  );
  const canGo = !spot.car.hold && !spot.car.immovable && !openSheet("pull");
  showDialog(label(spot), [
    h(
      "div",
      { className: "heading" },
      about,
      button("Edit", () => editCar(spot, place), "link"),
    ),
    holding(spot.car, place),
    moving(spot, place),
    h("div", { className: "heading part" }, (canGo || named) && naming, removal),
  ]);
}

function holding(car, place) {
  const reason = textInput("reason", {
    value: car.reason ?? "",
    placeholder: "waits for wheelsets",
    autofocus: true,
  });
  const hold = (immovable) => () => record("cars/hold", { cars: [place], reason: reason.value, immovable });
  const marked = car.hold || car.immovable;
  const choices = buttons(
    submit(marked ? "Change the reason" : "Hold", marked ? "" : "primary"),
    !car.immovable &&
      Object.assign(action("Mark immovable", hold(true)), { title: "It may not even be moved aside" }),
    marked && action("Release", () => record("cars/release", { cars: [place] }), "primary"),
  );
  return Object.assign(form(hold(Boolean(car.immovable)), field("Reason for a hold", reason), choices), {
    className: "part",
  });
}

function moving(spot, place) {
  const [track, position] = [trackChoice(spot.track), positionInput(spot.position)];
  track.onchange = () => (position.value = 1);
  const move = () => record("cars/move", { car: place, track: track.value, position: valueOf(position) });
  const line = h(
    "div",
    { className: "move" },
    field("Move to track", track),
    field("Position", position),
    submit("Move", ""),
  );
  return Object.assign(form(move, line), { className: "part" });
}

/** A label and an input for each. */
function factsOf(car) {
  const type = textInput("type");
  type.setAttribute("list", "known-types");
  const inputs = [
    ["Car number", textInput("id", { autofocus: true })],
    ["Type", type],
    [`Length in ${session.yard.length_unit}`, numberInput("length")],
    ["Arrival date", h("input", { name: "since", type: "date" })],
    ["Remark for the crew", textInput("remark")],
  ];
  for (const [, input] of inputs) input.value = car[input.name] ?? "";
  return inputs;
}

const knownTypes = () =>
  h(
    "datalist",
    { id: "known-types" },
    session.yard.types.map(({ type }) => h("option", { value: type })),
  );
const factOf = (input) => [input.name, valueOf(input) ?? (input.type === "text" ? "" : null)];

function editCar(spot, place) {
  const inputs = factsOf(spot.car);
  const before = new Map(inputs.map(([, input]) => factOf(input)));
  async function save() {
    const changed = inputs
      .map(([, input]) => factOf(input))
      .filter(([key, value]) => value !== before.get(key));
    if (changed.length) await record("cars/edit", { cars: [place], ...Object.fromEntries(changed) });
  }
  showDialog(
    label(spot),
    [form(save, fields(inputs.map((parts) => field(...parts))), knownTypes(), footer(submit("Save")))],
    { sameView: true },
  );
}

export function addCar() {
  const { tracks, today } = session.yard;
  const inputs = factsOf({ since: today });
  inputs.splice(
    2,
    0,
    ["Track", trackChoice((tracks.find(({ closed }) => !closed) ?? tracks[0]).name)],
    ["Position", positionInput(1), "1 is at the head."],
  );
  const add = () => record("cars/add", Object.fromEntries(inputs.map(([, input]) => factOf(input))));
  const body = [fields(inputs.map((parts) => field(...parts))), knownTypes(), footer(submit("Add the car"))];
  showDialog("Add a car", [form(add, body)], { lasting: true });
}

export function dateCars() {
  const since = h("input", {
    name: "since",
    type: "date",
    value: session.yard.today,
    required: true,
    autofocus: true,
  });
  const body = [
    field(session.server.labels.since, since, "Their wait is counted from this day."),
    footer(submit("Save")),
  ];
  showDialog("Cars with no date", [form(() => record("cars/date", { since: since.value }), body)], {
    lasting: true,
  });
}
