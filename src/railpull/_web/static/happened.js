// Records a sheet as the crew worked it: which cars stayed, which others went, and which stand elsewhere.

import { messageOf } from "./api.js";
import { trackField } from "./car_actions.js";
import { label, spotsOn } from "./cars.js";
import { footer, showDialog, submit } from "./dialog.js";
import { $, button, buttons, h, problem, quiet, suggestions, warning } from "./dom.js";
import { afterDrawing } from "./drawing.js";
import { checkbox, textOf, tryTo } from "./fields.js";
import { typesKey } from "./key.js";
import { closeButton } from "./notices.js";
import { question } from "./question.js";
import { at } from "./session.js";
import * as T from "./texts/index.js";
import { layoutOf, picture } from "./tracks.js";

const PAUSE = 300; // milliseconds, for more to be typed
const DESPITE = { key: "despite_changes", kind: "flag", label: T.happened.despiteChanges };

export function askWhatHappened(yard, number) {
  const askForOutcome = question();
  // `left` has the keys of the cars that stayed. `took` and `put` have a number for each of their lines.
  const nothing = { left: [], took: [], put: [], lines: 0 };
  showDialog(yard, (dialog) => view(dialog, number, askForOutcome), nothing);
}

function view(dialog, number, askForOutcome) {
  const { yard, typed } = dialog;
  const sheet = yard.sheets.find((one) => one.sheet === number);
  if (!sheet) return null;
  const { value: told, error: incomplete } = tryTo(() => departures(dialog, sheet));
  const differs = told && (told.left.length || told.took || told.put || told.despite_changes);
  const outcome = askForOutcome(differs ? at(yard, `sheets/${number}/outcome`) : null, told, {
    yard,
    pause: PAUSE,
  });
  const record = () => dialog.write(`sheets/${number}/done`, departures(dialog, sheet));
  const planned = sheet.deliveries.flatMap(({ cars }) => cars).length;
  const went = planned - typed.left.length + (told?.took?.length ?? 0);
  const body = dialog.form(
    record,
    sheet.fault &&
      h("div", { class: "warning" }, !dialog.error && h("p", {}, sheet.fault), dialog.field(DESPITE)),
    quiet(T.happened.untick(sheet)),
    sheet.deliveries.map((delivery) => ticks(dialog, delivery)),
    typed.took.map((line) => departureLine(dialog, "took", line, tookFields(sheet, line))),
    typed.put.map((line) => departureLine(dialog, "put", line, putFields(yard, line))),
    buttons(
      sheet.kind !== "arrival" && addLine(dialog, "took", T.happened.anotherWent),
      addLine(dialog, "put", T.happened.standElsewhere),
    ),
    typed.lines > 0 && carSuggestions(yard, sheet),
    !dialog.error && result(yard, outcome, incomplete),
    footer(submit(T.happened.confirm(sheet, went, typed.left.length), "primary", { autofocus: true })),
  );
  return { title: T.happened.title(sheet), body, wide: true };
}

function ticks(dialog, { track, cars }) {
  const { left } = dialog.typed;
  function tick({ key, label, type, unit }) {
    const ontype = (went) => dialog.type({ left: went ? left.filter((one) => one !== key) : [...left, key] });
    const facts = [type, unit && T.car.unit(unit)].filter(Boolean).join(", ");
    return checkbox([h("b", {}, label), h("span", { class: "quiet" }, facts)], !left.includes(key), ontype);
  }
  return [h("h3", {}, T.sheet.to(track)), h("div", { class: "ticks" }, cars.map(tick))];
}

function tookFields(sheet, line) {
  const outside = sheet.deliveries.filter(({ inside }) => !inside).map(({ track }) => track);
  return [
    { key: `car ${line}`, kind: "text", label: T.happened.carThatWent, required: true, list: "yard-cars" },
    {
      key: `to ${line}`,
      kind: "text",
      label: T.happened.wentTo,
      value: outside.length === 1 ? outside[0] : "",
      list: "sheet-places",
    },
  ];
}

function putFields(yard, line) {
  const track = trackField(yard, T.happened.standOn);
  return [
    { key: `first ${line}`, kind: "text", label: T.happened.firstCar, required: true, list: "yard-cars" },
    {
      key: `last ${line}`,
      kind: "text",
      label: T.happened.lastCar,
      placeholder: T.happened.onlyOne,
      list: "yard-cars",
    },
    { ...track, key: `track ${line}`, choices: [["", ""], ...track.choices] },
  ];
}

/** Gives what the server is told. It passes over an untouched line, and throws for an incomplete one. */
function departures(dialog, sheet) {
  const { left, took, put } = dialog.typed;
  const isTouched = (fields) => fields.some((field) => dialog.text(field) !== textOf(field));
  const readAll = (lines) => lines.filter(isTouched).map((line) => line.map((field) => dialog.read(field)));
  const taken = readAll(took.map((line) => tookFields(sheet, line))).map(([car, to]) => ({
    car,
    to: to ?? "",
  }));
  const placed = readAll(put.map((line) => putFields(dialog.yard, line))).map(([first, last, track]) => ({
    cars: [last ? `${first}..${last}` : first],
    track,
  }));
  return {
    left,
    ...(taken.length && { took: taken }),
    ...(placed.length && { put: placed }),
    ...(sheet.fault && dialog.read(DESPITE) && { despite_changes: true }),
  };
}

function addLine(dialog, kind, text) {
  const { [kind]: lines, lines: count } = dialog.typed;
  return button(text, () => {
    dialog.type({ [kind]: [...lines, count + 1], lines: count + 1 });
    afterDrawing(() =>
      $(`departure-${count + 1}`)
        .querySelector("input")
        .focus(),
    );
  });
}

function departureLine(dialog, kind, line, fields) {
  const remove = () => dialog.type({ [kind]: dialog.typed[kind].filter((one) => one !== line) });
  const inputs = fields.map((field) => dialog.field(field, { list: field.list }));
  return h(
    "div",
    { id: `departure-${line}`, class: "departure" },
    inputs,
    closeButton(remove, T.happened.removeLine),
  );
}

function carSuggestions(yard, sheet) {
  const standing = spotsOn(yard.tracks).map((spot) => [label(spot), T.happened.carHint(spot)]);
  const arriving = sheet.start.length ? sheet.deliveries.flatMap(({ cars }) => cars) : [];
  const places = sheet.deliveries.filter(({ inside }) => !inside).map(({ track }) => track);
  return [
    suggestions("yard-cars", [...arriving.map(({ label, type }) => [label, type]), ...standing]),
    suggestions("sheet-places", places),
  ];
}

function result(yard, { answer, error, busy }, incomplete) {
  if (incomplete) return quiet(T.happened.completeTheLine);
  if (!answer && !error) return null;
  const layout = answer && layoutOf("outcome-tracks", yard, answer.tracks);
  const parts = answer && [
    h("p", {}, answer.summary),
    answer.warnings.map(warning),
    picture("outcome-tracks", yard, answer.tracks, { layout, title: T.happened.afterwards }),
    h("p", { class: "key" }, typesKey(yard, layout.coded)),
  ];
  return h(
    "div",
    { id: "outcome", class: "part stack", "aria-busy": String(busy) },
    h("h3", {}, T.happened.afterwards),
    parts ?? problem(messageOf(error)),
  );
}
