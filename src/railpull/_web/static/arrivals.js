// The tab "Arrivals": a train as a file or as rows of text, and where its cars go.

import { ask } from "./api.js";
import { $ } from "./dom.js";
import { NO_TRAIN, change, draft } from "./draft.js";
import { chooseFile } from "./files.js";
import { reporting } from "./notices.js";
import { chooseColumns } from "./picker.js";
import { at, openSheet } from "./session.js";
import { propose, showSheet } from "./work.js";

const ROLES = "type car position length since hold unit reason remark".split(" ");
const NOTHING = [
  "No train yet",
  "List its cars, and see where they go.",
  "Print the switch list for the crew.",
  "When they are back, confirm that it is parked.",
];

export function showArrivals(typing) {
  if (openSheet("arrival")) return showSheet(openSheet("arrival"));
  const { file, settings, text = "" } = draft().train;
  $("train-file").hidden = !file;
  $("train-rows").hidden = Boolean(file);
  $("train-name").textContent = file?.name ?? "";
  if ($("train-rows").value !== text) $("train-rows").value = text;
  const body = file ? { file, settings } : text.trim() ? { file: { name: "The train", text } } : null;
  propose({
    kind: "arrival",
    body,
    request: (signal) => ask(at("park"), body, signal),
    pause: typing ? 500 : 0,
    nothing: NOTHING,
  });
}

export const openTrain = (file) => change({ train: { file, settings: {} } });

$("train-rows").oninput = () => change({ train: { text: $("train-rows").value } }, true);
$("open-train").onclick = () => chooseFile(openTrain);
$("clear-train").onclick = () => change({ train: NO_TRAIN });
$("train-columns").onclick = reporting(() => {
  const { file, settings } = draft().train;
  return chooseColumns(file, settings, ROLES, (chosen) => change({ train: { file, settings: chosen } }));
});
