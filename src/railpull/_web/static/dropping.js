// Decides what a dropped file is. Its columns tell, and otherwise the tab that it was dropped on.

import { ask } from "./api.js";
import { openTrain } from "./arrivals.js";
import { restoreFile, startFromBackup } from "./backups.js";
import { hasDialog } from "./dialog.js";
import { upload } from "./files.js";
import { startYard, takeNewerList } from "./importing.js";
import { complain } from "./notices.js";
import { openOrder } from "./order.js";
import { openSheet, session } from "./session.js";
import * as T from "./texts/index.js";
import { takeTrackList } from "./track_dialogs.js";

async function open(file, yard, tab) {
  const { kind } = await ask("yards/look", { file });
  if (yard?.id !== session.yard?.id) return; // the user has gone elsewhere
  if (kind === "backup") return yard ? restoreFile(yard, file) : startFromBackup(file);
  if (!yard) return startYard(file);
  if (kind === "tracks") return takeTrackList(yard, file);
  if (tab === "arrivals") return unlessFixed(yard, "arrival", () => openTrain(yard, file));
  if (kind === "order" || (tab === "pull" && kind !== "yard")) {
    location.hash = `${yard.id}/pull`;
    return unlessFixed(yard, "pull", () => openOrder(yard, file));
  }
  return takeNewerList(yard, file);
}

function unlessFixed(yard, kind, go) {
  if (openSheet(yard, kind)) throw new Error(T.sheet.isStillOpen(openSheet(yard, kind).sheet));
  return go();
}

export function watchDrops() {
  const hasFiles = (event) => event.dataTransfer.types.includes("Files");
  addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    document.body.classList.add("dropping");
  });
  addEventListener("dragleave", () => document.body.classList.remove("dropping"));
  addEventListener("drop", (event) => {
    document.body.classList.remove("dropping");
    if (!hasFiles(event)) return;
    event.preventDefault();
    if (!session.server || hasDialog()) return;
    const [{ yard }, { tab }] = [session, document.body.dataset];
    upload(event.dataTransfer.files[0])
      .then((file) => open(file, yard, tab))
      .catch(complain);
  });
}
