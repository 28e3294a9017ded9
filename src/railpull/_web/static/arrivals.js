// The tab "Arrivals": a train as a file or as rows of text, what was read, and where its cars go.

import { ask } from "./api.js";
import { button, h, heading, list, quiet, row, table } from "./dom.js";
import { NO_TRAIN, changeTrain, draftOf, replacePart } from "./draft.js";
import { checkbox, control, labelled } from "./fields.js";
import { chooseFile } from "./files.js";
import { closeButton, reporting } from "./notices.js";
import { chooseColumns } from "./picker.js";
import { question } from "./question.js";
import { offerReplaced } from "./replaced.js";
import { at, openSheet, session } from "./session.js";
import { offerWithdrawn } from "./sheets.js";
import * as T from "./texts/index.js";
import { proposalPanel, sheetPanels } from "./work.js";

const PAUSE = 400; // milliseconds, for more to be typed
const COLUMNS = {
  roles: "type car position length since hold unit reason remark".split(" "),
  options: ["hold-words", "date-order", "encoding"],
};
const askForParking = question();

/** Gives the train that counts, as the server takes it, or null. */
function sourceOf({ typed, dropped }) {
  const { file, settings } = dropped ?? typed;
  return file.base64 !== undefined || file.text.trim()
    ? {
        file: { name: T.train.name, ...file },
        settings: { ...settings, train: settings.train?.trim() || undefined },
      }
    : null;
}

function changeSource(yard, changes) {
  const { train } = draftOf(yard.id);
  const key = train.dropped ? "dropped" : "typed";
  changeTrain(yard.id, { [key]: { ...train[key], ...changes } });
}

export function arrivalsTab(yard) {
  const sheet = openSheet(yard, "arrival");
  const { train } = draftOf(yard.id);
  const source = sourceOf(train);
  const outcome = askForParking(source && !sheet ? at(yard, "park") : null, source, { yard, pause: PAUSE });
  if (sheet) return h("div", { id: "day" }, sheetPanels(yard, sheet));
  const remedy = outcome.error?.kind === "input" && remedyFor(yard, source, outcome.error);
  return h(
    "div",
    { id: "day" },
    trainPanel(yard, train, source, outcome),
    proposalPanel(yard, "train", outcome, { guide: T.train.guide, remedy }),
  );
}

/** The error has a `train` if the list was read, and then the fault is in one of its cars. */
function remedyFor(yard, source, { train }) {
  if (!train) return button(T.picker.choose, () => choose(yard, source));
  return source.file.text === undefined && button(T.train.correct, () => turnIntoText(yard, source));
}

function trainPanel(yard, train, source, { answer, error, busy }) {
  const read = (answer ?? error)?.train;
  const { file, settings } = train.dropped ?? train.typed;
  const links = h(
    "p",
    { class: "links" },
    button(T.file.open, () => chooseFile((chosen) => openTrain(yard, chosen)), "link"),
    button(T.frame.clear, () => replacePart(yard.id, "train", { train: NO_TRAIN }), "link"),
  );
  const asText = ({ train: text }) => ({ train: { ...NO_TRAIN, typed: { file: { text }, settings: {} } } });
  return h(
    "section",
    { id: "train", class: "card", "aria-labelledby": "train-title" },
    heading(h("h2", { id: "train-title" }, T.train.title), links),
    offerReplaced(yard, "train"),
    !source && offerWithdrawn(yard, "arrival", asText),
    train.dropped ? droppedFile(yard, train) : quiet(T.train.help),
    file.text !== undefined &&
      h("textarea", {
        id: "train-rows",
        "aria-label": T.train.rows,
        spellcheck: "false",
        wrap: "off",
        placeholder: T.train.example,
        value: file.text,
        oninput: ({ target }) => changeSource(yard, retyped(file, settings, target.value)),
      }),
    readingChoices(yard, settings, error),
    h(
      "p",
      { class: "links" },
      source && button(T.picker.choose, () => choose(yard, source), "link"),
      file.text === undefined && button(T.train.correct, () => turnIntoText(yard, source), "link"),
    ),
    read && whatWasRead(yard, read, busy),
  );
}

/** The name of the train is asked for only if the file has several. */
function readingChoices(yard, settings, error) {
  const { labels } = session.server;
  const set = (key, value) => changeSource(yard, { settings: { ...settings, [key]: value } });
  const flag = (key, value, more) =>
    checkbox(labels[key], settings[key] === value, (isOn) => set(key, isOn ? value : undefined), more);
  const name = { key: "train", kind: "text", label: labels.train };
  return h(
    "div",
    {},
    flag("train-count-from", "rear", { title: T.train.fromFarEndHelp }),
    flag("keep-engines", true),
    (settings.train !== undefined || error?.fields?.includes("train")) &&
      labelled(
        name,
        control(name, settings.train ?? "", (text) => set("train", text)),
      ),
  );
}

function droppedFile(yard, { dropped, typed }) {
  const remove = closeButton(() => changeTrain(yard.id, { dropped: null }), T.train.removeFile);
  return [
    h("p", { id: "train-name", class: "row" }, dropped.file.name, remove),
    typed.file.text && quiet(T.train.typedIsKept),
  ];
}

function whatWasRead(yard, { cars, notes, rows }, busy) {
  const lines = cars.map(({ id, type, length }, index) =>
    row([String(index + 1), id || T.car.noNumber, type || "?", length && `${length} ${yard.length_unit}`]),
  );
  return h(
    "div",
    {
      id: "train-read",
      "aria-busy": String(busy),
      tabindex: 0,
      role: "group",
      "aria-labelledby": "read-title",
    },
    h("h3", { id: "read-title" }, T.train.wasRead(cars.length)),
    notes.map(quiet),
    rows.length && h("details", {}, h("summary", {}, T.list.showRows), list(rows, { class: "quiet" })),
    table(T.train.columns, lines),
  );
}

const cellsInFirstLine = (text) => text.split("\n")[0].split(/[\t;,]/).length;

/** Columns that were chosen by hand hold only for rows of the same shape. */
function retyped(file, settings, text) {
  const isAlike = text.trim() && cellsInFirstLine(text) === cellsInFirstLine(file.text);
  return { file: { ...file, text }, settings: isAlike ? settings : { ...settings, column: undefined } };
}

const turnIntoText = reporting(async (yard, { file, settings: { sheet, encoding, ...settings } }) => {
  const { text } = await ask("yards/text", { file, settings: { sheet, encoding } });
  changeTrain(yard.id, { dropped: { file: { name: file.name, text }, settings } });
});

/** A file that is no table is refused here, so that it does not take the place of a train. */
export async function openTrain(yard, file) {
  const { readable, message } = await ask("yards/look", { file });
  if (!readable && sourceOf(draftOf(yard.id).train)) throw new Error(message);
  changeTrain(yard.id, { dropped: { file, settings: {} } });
}

const choose = (yard, source) =>
  chooseColumns(yard, source, COLUMNS, (settings) => changeSource(yard, { settings }));
