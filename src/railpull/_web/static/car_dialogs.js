// One car: hold, name, move or remove it. And adding, editing and dating cars.

import { closedTrackWarning, hold, nameCars, positionField, reasonField, trackField } from "./car_actions.js";
import { details, find, label } from "./cars.js";
import { footer, showDialog, submit } from "./dialog.js";
import { button, buttons, h, suggestions } from "./dom.js";
import { changeOrder, draftOf } from "./draft.js";
import { filledIn, grid } from "./fields.js";
import { destinationList } from "./order_line.js";
import { select } from "./selection.js";
import { session } from "./session.js";
import * as T from "./texts/index.js";

const about = (yard, spot) => h("p", { class: "quiet lines" }, details(yard, spot));

/** Shows a car that is not in the yard, or that cannot be told from the others there. */
export const showCarFacts = (yard, spot) =>
  showDialog(yard, () => ({ title: label(spot), body: about(yard, spot) }));

/** `reference` is from `referenceTo`, for the same `yard`. */
export function showCar(yard, reference) {
  showDialog(yard, (dialog) => {
    const spot = find(dialog.yard, reference);
    if (!spot) return null;
    const remove = () => dialog.write("cars/remove", { cars: [reference.car] });
    const links = h(
      "p",
      { class: "links" },
      button(T.car.edit, () => editCar(dialog.yard, reference), "link"),
      dialog.action(T.car.select, () => select(dialog.yard, [spot]), "link", { title: T.car.selectHelp }),
    );
    const body = [
      h("div", { class: "heading top" }, about(dialog.yard, spot), links),
      h("div", { class: "part" }, holding(dialog, reference, spot)),
      h("div", { class: "part" }, moving(dialog, reference, spot)),
      !spot.car.immovable && h("div", { class: "part" }, naming(dialog, reference)),
      h("p", { class: "part" }, dialog.action(T.car.remove, remove, "link danger")),
    ];
    return { title: label(spot), body };
  });
}

function holding(dialog, reference, spot) {
  const { car } = spot;
  const isMarked = car.hold || car.immovable;
  const holdAs = (immovable) => () => hold(dialog, [reference], [spot], immovable);
  const release = () => dialog.write("cars/release", { cars: [reference.car] });
  return dialog.form(
    holdAs(Boolean(car.immovable)),
    dialog.field(reasonField([spot]), { autofocus: true }),
    buttons(
      isMarked ? submit(T.car.changeReason, null) : submit(T.car.hold),
      !car.immovable &&
        dialog.action(T.car.markImmovable, holdAs(true), null, { title: T.car.immovableHelp }),
      isMarked && dialog.action(T.car.release, release, "primary"),
    ),
  );
}

function moving(dialog, reference, spot) {
  const track = trackField(dialog.yard, T.car.moveTo, spot.track);
  const position = positionField(dialog.text(track) === spot.track ? spot.position : 1);
  return dialog.form(
    () => dialog.write("cars/move", { car: reference.car, ...dialog.values([track, position]) }),
    h("div", { class: "move" }, dialog.field(track), dialog.field(position), submit(T.car.move, null)),
    closedTrackWarning(dialog, track),
  );
}

function naming(dialog, reference) {
  const { id } = dialog.yard;
  const { named } = draftOf(id).order;
  const own = named.find(({ car }) => car === reference.car);
  const to = {
    key: "to",
    kind: "text",
    label: T.car.sendTo,
    value: own?.to,
    placeholder: T.order.collectingTrack,
  };
  const unname = () => changeOrder(id, { named: named.filter((one) => one !== own) });
  return dialog.form(
    () => nameCars(dialog.yard, [reference], dialog.read(to) ?? ""),
    h("div", { class: "send" }, dialog.field(to, { list: "places" }), submit(T.car.name, null)),
    destinationList(dialog.yard, "places"),
    own && h("p", {}, dialog.action(T.car.unname, unname, "link")),
  );
}

/** Gives the fields of a car: the `known` ones, and those for the list's `own` columns. */
function fieldsOf(yard, car) {
  const known = filledIn(session.server.fields.car, car, yard);
  const own = yard.columns.map((header, at) => ({
    key: `column ${at}`,
    kind: "text",
    label: header,
    value: car.other?.[header],
  }));
  return { known, own };
}

/** Gives the cells of the list's own columns that were changed, by their headers. */
function changedCells(dialog, own) {
  const changes = dialog.changes(own);
  const cells = own.filter(({ key }) => key in changes).map(({ key, label }) => [label, changes[key] ?? ""]);
  return cells.length ? { other: Object.fromEntries(cells) } : {};
}

const MOST_SUGGESTIONS = 200;

function carForm(dialog, known, own) {
  const { tracks, types } = dialog.yard;
  const valuesOf = (header) =>
    new Set(tracks.flatMap(({ cars }) => cars.flatMap(({ other }) => other?.[header] || [])));
  const typeNames = types.map(({ type }) => type);
  return [
    grid(
      known.map((field, at) =>
        dialog.field(field, { autofocus: !at, list: field.key === "type" && "known-types" }),
      ),
      own.map((field, at) => dialog.field(field, { list: `values-${at}` })),
    ),
    suggestions("known-types", typeNames),
    own.map(({ label }, at) =>
      suggestions(`values-${at}`, [...valuesOf(label)].slice(0, MOST_SUGGESTIONS).sort()),
    ),
  ];
}

function editCar(yard, reference) {
  showDialog(yard, (dialog) => {
    const spot = find(dialog.yard, reference);
    if (!spot) return null;
    const { known, own } = fieldsOf(dialog.yard, spot.car);
    async function save() {
      const changes = { ...dialog.changes(known), ...changedCells(dialog, own) };
      if (Object.keys(changes).length) await dialog.write("cars/edit", { cars: [reference.car], ...changes });
    }
    const body = dialog.form(save, carForm(dialog, known, own), footer(submit(T.frame.save)));
    return { title: label(spot), body, wide: own.length > 4 };
  });
}

export function addCar(yard) {
  showDialog(yard, (dialog) => {
    const { tracks, today } = dialog.yard;
    const { known, own } = fieldsOf(dialog.yard, { since: today });
    const track = trackField(
      dialog.yard,
      T.car.track,
      (tracks.find(({ closed }) => !closed) ?? tracks[0])?.name,
    );
    const fields = known.toSpliced(2, 0, track, { ...positionField(1), help: T.car.positionHelp });
    const add = () =>
      dialog.write("cars/add", { type: "", ...dialog.values(fields), ...changedCells(dialog, own) });
    const body = [carForm(dialog, fields, own), closedTrackWarning(dialog, track), footer(submit(T.car.add))];
    return { title: T.yard.addCar, body: dialog.form(add, body), wide: own.length > 4 };
  });
}

export function dateCars(yard) {
  const label = session.server.labels.since;
  const since = {
    key: "since",
    kind: "date",
    label,
    help: T.car.datingHelp,
    value: yard.today,
    required: true,
  };
  showDialog(yard, (dialog) => ({
    title: T.car.datingTitle,
    body: dialog.form(
      () => dialog.write("cars/date", dialog.values([since])),
      dialog.field(since, { autofocus: true }),
      footer(submit(T.frame.save)),
    ),
  }));
}
