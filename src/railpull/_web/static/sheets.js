// The life of a sheet: printing fixes it, and then it is confirmed or cancelled.

import { confirm } from "./dialog.js";
import { $, button } from "./dom.js";
import { changeDraft, draftOf, notePrint } from "./draft.js";
import { afterDrawing, redraw } from "./drawing.js";
import { download, print } from "./files.js";
import { askWhatHappened } from "./happened.js";
import { notify, offer, reporting } from "./notices.js";
import { at, refresh, session, write } from "./session.js";
import * as T from "./texts/index.js";

const PARTS = { pull: "order", arrival: "train" };

let isPrinting = false;

const documentOf = (yard, entry, kind) => at(yard, `entries/${entry.number}/documents/${kind}`);

export const reprint = reporting((yard, entry) => print(documentOf(yard, entry, "html")));

export const saveWorkbook = reporting((yard, entry) =>
  download(documentOf(yard, entry, "xlsx"), `${T.sheet.fileName(yard.name, entry)}.xlsx`),
);

/** The button works while the plan is still on its way, and then waits for it. */
export function printButton(yard, part, outcome) {
  async function press() {
    isPrinting = true;
    redraw();
    try {
      const work = await planToPrint(yard, outcome);
      if (work) await printSheet(yard, part, work);
    } finally {
      isPrinting = false;
      redraw();
      afterDrawing(regainFocus);
    }
  }
  return button(T.sheet.print, reporting(press), "primary", {
    title: T.sheet.printHelp,
    disabled: isPrinting,
  });
}

/** A button loses the focus while it is disabled. */
function regainFocus() {
  if (document.activeElement === document.body) $("work")?.focus({ preventScroll: true });
}

const cautionsOf = (work) => (work ? [...work.warnings, work.missing].filter(Boolean) : []);

/** Gives the plan once it has come, unless there is something in it that the user has yet to see. */
async function planToPrint(yard, outcome) {
  const settled = await outcome.settled;
  const work = settled?.answer;
  if (settled && !work?.steps.length) return null; // the panel says why
  const seen = cautionsOf(outcome.answer);
  if (work?.mark === yard.mark && cautionsOf(work).every((text) => seen.includes(text))) return work;
  notify("", [T.sheet.lookFirst]);
  await refresh();
  return null;
}

async function printSheet(yard, part, { proposal }) {
  const request = `print-${proposal}`;
  notePrint(yard.id, part, request);
  try {
    await reprint(yard, await write(yard, "sheets", { proposal, request }));
  } catch (error) {
    // The answer may be all that was lost.
    if (session.yard?.printed[request] !== "open") throw error;
    await reprint(yard, session.yard.sheets.find(({ kind }) => PARTS[kind] === part).printed);
  }
}

export function sheetButtons(yard, sheet) {
  return [
    button(T.sheet.done(sheet), () => askWhatHappened(yard, sheet.sheet), "primary"),
    button(T.sheet.cancel, () => cancel(yard, sheet)),
    button(T.sheet.workbook, () => saveWorkbook(yard, sheet.printed)),
    button(T.sheet.printAgain, () => reprint(yard, sheet.printed)), // last, where the pointer is after printing
  ];
}

function cancel(yard, { sheet, kind }) {
  const words = {
    title: T.sheet.cancelTitle(sheet),
    text: T.sheet.cancelHelp(kind),
    doing: T.sheet.cancelIt,
  };
  confirm(
    yard,
    () => words,
    (dialog) => dialog.write(`sheets/${sheet}/cancel`),
  );
}

/**
 * Offers the order or the train of a cancelled sheet to a browser that did not print it.
 * `asChanges(withdrawn)` gives the changes that put it into the draft.
 */
export function offerWithdrawn(yard, kind, asChanges) {
  const withdrawn = yard.withdrawn.find((one) => one.kind === kind);
  const { declined, printed } = draftOf(yard.id);
  const part = PARTS[kind];
  if (!withdrawn) return null;
  const { sheet, request } = withdrawn;
  if (declined[part] === (request ?? sheet) || (request && printed[part]?.request === request)) return null;
  function take() {
    changeDraft(yard.id, asChanges(withdrawn));
    if (request) notePrint(yard.id, part, request);
  }
  const decline = () => changeDraft(yard.id, { declined: { ...declined, [part]: request ?? sheet } });
  return offer(T.sheet.wasCancelled(sheet), button(T.sheet.takeBack(kind), take), decline);
}
