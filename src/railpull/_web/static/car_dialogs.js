// One car: hold, name, move or remove it. And adding one.

import { action, field, fields, footer, form, numberInput, record, showDialog, submit, textInput, valueOf } from "./dialog.js";
import { buttons, h, select } from "./dom.js";
import { nameCar, namedCars, unnameCar } from "./draft.js";
import { openSheet, session } from "./session.js";
import { details, label } from "./tracks.js";

const trackChoice = (chosen) => select(session.yard.tracks.map(({ name }) => [name, name]), chosen, "track");
const positionInput = (value) => numberInput("position", { value, min: 1, step: 1, required: true });

/** The picture of a sheet shows another moment, so its cars are looked up by their number. */
function standingNow(spot) {
  if (spot.live) return spot;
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
  const naming = named ? action("Do not name it", () => unnameCar(label(spot))) : action("Send this very car", () => nameCar(spot));
  const removal = action("Remove from the yard", () => record("cars/remove", { cars: [place] }), "link danger");
  const canGo = !spot.car.hold && !spot.car.immovable && !openSheet("pull");
  showDialog(label(spot), [about, holding(spot.car, place), moving(spot, place), h("div", { className: "heading part" }, (canGo || named) && naming, removal)]);
}

function holding(car, place) {
  const reason = textInput("reason", { value: car.reason ?? "", placeholder: "waits for wheelsets", autofocus: true });
  const hold = (immovable) => () => record("cars/hold", { cars: [place], reason: reason.value, immovable });
  const marked = car.hold || car.immovable;
  const choices = buttons(
    submit(marked ? "Change the reason" : "Hold", marked ? "" : "primary"),
    !car.immovable && Object.assign(action("Mark immovable", hold(true)), { title: "It may not even be moved aside" }),
    marked && action("Release", () => record("cars/release", { cars: [place] }), "primary"),
  );
  return Object.assign(form(hold(Boolean(car.immovable)), field("Reason for a hold", reason), choices), { className: "part" });
}

function moving(spot, place) {
  const [track, position] = [trackChoice(spot.track), positionInput(spot.position)];
  track.onchange = () => (position.value = 1);
  const move = () => record("cars/move", { car: place, track: track.value, position: valueOf(position) });
  const line = h("div", { className: "move" }, field("Move to track", track), field("Position", position), submit("Move", ""));
  return Object.assign(form(move, line), { className: "part" });
}

export function addCar(trackName = session.yard.tracks.find(({ closed }) => !closed)?.name) {
  const { types, length_unit, today } = session.yard;
  const type = textInput("type", { required: true });
  type.setAttribute("list", "known-types");
  const inputs = [
    ["Car number", textInput("car", { autofocus: true })],
    ["Type", type],
    ["Track", trackChoice(trackName)],
    ["Position", positionInput(1), "1 is at the head."],
    [`Length in ${length_unit}`, numberInput("length")],
    ["Arrival date", h("input", { name: "since", type: "date", value: today })],
    ["Remark for the crew", textInput("remark")],
  ];
  const given = () => inputs.map(([, input]) => [input.name, valueOf(input)]).filter(([, value]) => value !== null);
  const known = h("datalist", { id: "known-types" }, types.map((key) => h("option", { value: key.type })));
  const body = [fields(inputs.map((parts) => field(...parts))), known, footer(submit("Add the car"))];
  showDialog("Add a car", [form(() => record("cars/add", Object.fromEntries(given())), body)], { lasting: true });
}
