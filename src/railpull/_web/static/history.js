// The tab "History": every entry of the ledger, with its cars, its sheet and the yard after it.

import { ask, messageOf } from "./api.js";
import { noteAsked, saveBackupButton } from "./backups.js";
import { confirm, showDialog } from "./dialog.js";
import { button, buttons, classes, h, heading, problem, quiet, row, table } from "./dom.js";
import { forgetDraft } from "./draft.js";
import { redraw } from "./drawing.js";
import { download } from "./files.js";
import { marksKey, typesKey } from "./key.js";
import { reporting } from "./notices.js";
import { question } from "./question.js";
import { at } from "./session.js";
import { reprint, saveWorkbook } from "./sheets.js";
import * as T from "./texts/index.js";
import { layoutOf, picture } from "./tracks.js";
import { askToUndo } from "./undo.js";

const askForEntries = question();

let older = { mark: null, entries: [] }; // those behind the first page, as they were in that state

export function historyTab(yard) {
  const { answer, error } = askForEntries(at(yard, "entries"), null, { yard });
  const entries = [...(answer?.entries ?? []), ...(older.mark === yard.mark ? older.entries : [])];
  const lines = entries.map((entry, index) => [
    entry.day !== entries[index - 1]?.day && h("h3", {}, T.dayName(entry.day)),
    line(yard, entry),
  ]);
  return h(
    "section",
    { id: "history", class: "card", "aria-labelledby": "history-title" },
    heading(
      h("h2", { id: "history-title" }, T.tabs.history),
      buttons(
        button(T.history.exportYard, () => saveYard(yard, "xlsx")),
        button(T.history.exportCars, () => saveYard(yard, "csv"), null, { title: T.history.exportCarsHelp }),
        saveBackupButton(yard),
      ),
    ),
    error && problem(messageOf(error)),
    h("div", { id: "entries" }, lines),
    heading(
      entries.at(-1)?.number > 1 && button(T.history.older, () => loadOlder(yard, entries.at(-1).number)),
      button(T.history.removeYard, () => removeYard(yard), "link danger", { id: "remove-yard" }),
    ),
  );
}

const loadOlder = reporting(async (yard, before) => {
  const { entries } = await ask(at(yard, `entries?before=${before}`));
  const loaded = older.mark === yard.mark ? older.entries.filter(({ number }) => number >= before) : [];
  older = { mark: yard.mark, entries: [...loaded, ...entries] };
  redraw();
});

function line(yard, entry) {
  const { number, time, day, done_on, summary, undone, has_cars, has_sheet } = entry;
  const state = has_sheet && T.history.sheetStates[entry.sheet_state];
  return h(
    "div",
    { key: number, class: classes("entry", undone && "undone") },
    h("span", { class: "quiet" }, time, h("small", { title: T.history.numberHelp }, number)),
    h(
      "span",
      { class: "summary" },
      done_on !== day && T.history.doneOn(done_on),
      summary,
      state && h("i", { class: "badge" }, state),
    ),
    h(
      "p",
      { class: "links" },
      number === yard.undo?.number && button(T.undo.undo, () => askToUndo(yard), "link"),
      has_cars && button(T.history.cars, () => showCars(yard, number), "link"),
      has_sheet && [
        button(T.history.reprint, () => reprint(yard, entry), "link"),
        button(T.sheet.workbook, () => saveWorkbook(yard, entry), "link"),
      ],
      button(T.history.yardThen, () => showYardAfter(yard, number), "link", {
        title: T.history.yardThenHelp,
      }),
    ),
  );
}

export function carGroups(groups) {
  return groups.map(({ title, count, cars }) =>
    h(
      "details",
      { open: count <= 10 || groups.length === 1 },
      h("summary", {}, h("b", {}, `${title}: ${T.number(count)}`)),
      h(
        "div",
        { class: "scrolls" },
        table(
          T.history.carColumns,
          cars.map(({ id, type, place, note }) => row([id || T.car.noNumber, type, place, note])),
        ),
        count > cars.length && quiet(T.history.andMore(count - cars.length)),
      ),
    ),
  );
}

const showCars = reporting(async (yard, number) => {
  const { summary, groups } = await ask(at(yard, `entries/${number}?all=true`));
  showDialog(yard, () => ({
    title: T.history.entry(number),
    body: [h("p", {}, summary), carGroups(groups)],
    wide: true,
  }));
});

function showYardAfter(yard, number) {
  const askForYard = question();
  showDialog(
    yard,
    (dialog) => {
      const { number: shown } = dialog.typed;
      const { answer: then, error } = askForYard(at(yard, `entries/${shown}/yard`));
      const step = (text, to) => {
        const isThere = to >= 1 && to <= yard.revision;
        return button(text, () => isThere && dialog.type({ number: to }), null, {
          "aria-disabled": String(!isThere),
        });
      };
      const choices = buttons(
        step(T.history.earlier, shown - 1),
        step(T.history.later, shown + 1),
        button(T.history.export, () => saveYard(yard, "xlsx", shown)),
      );
      return {
        title: T.history.yardThenTitle(shown),
        body: [choices, then && pastYard(then)],
        wide: true,
        error,
      };
    },
    { number },
  );
}

function pastYard(then) {
  const layout = layoutOf("past-tracks", then, then.tracks);
  const cars = then.tracks.flatMap((track) => track.cars);
  return [
    h("p", {}, T.history.madeAt(then.entry)),
    h("p", { class: "lead" }, then.summary),
    h("p", { class: "key" }, marksKey(cars), typesKey(then, layout.coded)),
    picture("past-tracks", then, then.tracks, { layout, title: T.picture.allTracks }),
  ];
}

const saveYard = reporting((yard, kind, entry) =>
  download(
    at(yard, `export/${kind}${entry ? `?entry=${entry}` : ""}`),
    `${T.history.fileName(yard, entry)}.${kind}`,
  ),
);

function removeYard(yard) {
  const words = {
    title: T.history.removeTitle(yard.name),
    text: T.history.removeHelp,
    doing: T.history.removeIt,
  };
  async function remove(dialog) {
    await dialog.write("remove");
    forgetDraft(yard.id);
    noteAsked(yard.id, false);
    location.hash = "yards";
  }
  confirm(yard, () => words, remove);
}
