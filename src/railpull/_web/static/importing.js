// Takes in a yard list. What was read, and what differs, is shown before anything is stored.

import { askOnce } from "./api.js";
import { footer, showDialog, submit } from "./dialog.js";
import { button, h, list, quiet, warning } from "./dom.js";
import { asDraft, changeDraft, forgetDraft } from "./draft.js";
import { checkbox } from "./fields.js";
import { carGroups } from "./history.js";
import { notify } from "./notices.js";
import { picker } from "./picker.js";
import { question } from "./question.js";
import { at, session, write } from "./session.js";
import * as T from "./texts/index.js";

const PAUSE = 250; // milliseconds, for more to be typed
const CHOICES = {
  roles: "track type car position length since hold immovable take unit reason remark".split(" "),
  options: ["close", "only", "count-from", "hold-words", "date-order", "since", "encoding"],
};

/** With `atOnce`, the dialog opens only if the list cannot be read as it is. */
export async function startYard(file, given = {}, done = () => {}) {
  const { tracks = null, order = {}, settings: start = {}, atOnce } = given;
  const value = given.name ?? file.name.replace(/\.\w+$/, "");
  const name = { key: "name", kind: "text", label: session.server.labels.name, value, required: true };
  async function create(called, settings, shown = []) {
    const { id, warnings } = await askOnce("yards", { name: called, file, tracks, settings });
    forgetDraft(id);
    changeDraft(id, asDraft(order));
    const unseen = warnings.filter((text) => !shown.includes(text));
    notify("", unseen);
    location.hash = `${id}/pull`;
    done();
    return true;
  }
  if (atOnce && (await create(value, start).catch(() => false))) return;
  const [describePicker, askForDifference] = [picker(file, CHOICES), question()];
  showDialog(null, (dialog) => {
    const picked = describePicker(dialog, start);
    const settings = { ...start, ...picked.changes };
    const outcome = askForDifference("yards/difference", { file, settings }, { pause: PAUSE });
    return review(dialog, picked, outcome, {
      title: T.list.startTitle(file.name),
      top: dialog.field(name),
      accepting: T.list.start,
      accept: ({ warnings }) => create(dialog.read(name), settings, warnings),
    });
  });
}

/** The server reads the list as it read the last one. Only what the user changes is sent. */
export function takeNewerList(yard, file, done = () => {}) {
  const [describePicker, askForDifference] = [picker(file, CHOICES), question()];
  const remembered = { ...yard.reading, close: undefined, only: undefined }; // closed tracks stay closed anyway
  let used = remembered; // for the yard's own export, the server uses none of it
  showDialog(yard, (dialog) => {
    const { afresh, part } = dialog.typed;
    const picked = describePicker(dialog, afresh ? {} : used);
    const settings = { ...newerSettings(afresh ? null : used, picked.changes), ...(part && { part }) };
    const outcome = askForDifference(
      at(yard, "difference"),
      { file, settings },
      { yard: dialog.yard, pause: PAUSE },
    );
    if (outcome.answer && !outcome.busy && !Object.keys(settings).length) {
      used = { ...outcome.answer.reading, close: undefined, only: undefined };
    }
    const canForget = Object.values(remembered).some(Boolean);
    return review(dialog, picked, outcome, {
      title: T.list.newerTitle(file.name),
      top: [
        dialog.yard.sheets.map(({ sheet }) => warning(T.list.sheetIsOpen(sheet))),
        checkbox(session.server.labels.part, Boolean(part), (isSo) => dialog.type({ part: isSo })),
        canForget &&
          checkbox(session.server.labels.afresh, Boolean(afresh), (isSo) => dialog.type({ afresh: isSo })),
      ],
      accepting: T.list.accept,
      accept: ({ revision, mark, warnings }) =>
        write({ id: yard.id, revision, mark }, "import", { file, settings }, warnings).then(done),
    });
  });
}

/** A remembered setting can be unset only by forgetting them all, and giving the others again. */
function newerSettings(remembered, changes) {
  if (!remembered) return { ...changes, afresh: true };
  const unsets = Object.keys(changes).some(
    (key) => remembered[key] && (changes[key] === null || key === "column"),
  );
  return unsets ? { ...remembered, ...changes, afresh: true } : changes;
}

function review(dialog, picked, outcome, { title, top, accepting, accept }) {
  const error = picked.error ?? outcome.error;
  const answer = !error && outcome.answer;
  const useGuesses = () => dialog.type({ columns: { ...dialog.typed.columns, ...picked.guesses } });
  const how = h(
    "details",
    {
      open: Boolean(error || dialog.typed.isOpen),
      ontoggle: ({ target }) => dialog.type({ isOpen: target.open }),
    },
    h("summary", {}, T.list.howToRead),
    picked.node,
    Object.keys(picked.guesses).length && h("p", {}, button(T.picker.use, useGuesses)),
  );
  const body = dialog.form(
    () => accept(answer),
    top,
    h(
      "div",
      { id: "difference", class: "stack", "aria-busy": String(outcome.busy) },
      answer && difference(answer),
    ),
    how,
    footer(submit(accepting, "primary", { disabled: !answer || outcome.busy })),
  );
  return { title, body, wide: true, error };
}

function difference({ summary, warnings, groups, read, revision }) {
  return [
    h("p", { class: "lead" }, revision ? T.list.yardWillHave(summary) : T.list.has(summary)),
    warnings.map(warning),
    revision && (groups.length ? carGroups(groups) : h("p", {}, T.list.noCarDiffers)),
    read?.notes.map(quiet),
    read?.rows.length &&
      h("details", {}, h("summary", {}, T.list.showRows), list(read.rows, { class: "scrolls quiet" })),
  ];
}
