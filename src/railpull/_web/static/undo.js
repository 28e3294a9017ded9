// Undo and redo. The last change may be a colleague's, so it is named first.

import { confirm } from "./dialog.js";
import * as T from "./texts/index.js";

function askTo(yard, route, title, doing) {
  function describe({ [route]: entry, today }) {
    return entry && { title, doing, text: T.undo.entry(entry, entry.day === today) };
  }
  if (yard[route]) confirm(yard, describe, (dialog) => dialog.write(route));
}

export const askToUndo = (yard) => askTo(yard, "undo", T.undo.undoTitle, T.undo.undoIt);
export const askToRedo = (yard) => askTo(yard, "redo", T.undo.redoTitle, T.undo.redoIt);
