// Decides what a dropped file is. Its columns tell, and otherwise the tab that it was dropped on.

import { ask } from "./api.js";
import { openTrain } from "./arrivals.js";
import { $ } from "./dom.js";
import { upload } from "./files.js";
import { startYard, takeNewerList } from "./importing.js";
import { complain } from "./notices.js";
import { openOrder } from "./order.js";
import { openSheet, session } from "./session.js";
import { takeTrackList } from "./track_dialogs.js";

async function open(file) {
  const { kind } = await ask("yards/look", { file });
  const { tab } = document.body.dataset;
  if (!session.yard) return startYard(file);
  if (kind === "tracks") return takeTrackList(file);
  if (tab === "arrivals") return unlessFixed("arrival", () => openTrain(file));
  if (tab === "pull" && kind !== "yard") return unlessFixed("pull", () => openOrder(file));
  return takeNewerList(file);
}

function unlessFixed(kind, go) {
  if (openSheet(kind))
    throw new Error(`Sheet ${openSheet(kind).sheet} is still open. Confirm or cancel it first.`);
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
    if (session.server && !$("dialog").open) upload(event.dataTransfer.files[0]).then(open).catch(complain);
  });
}
