// The tab "Arrivals": a train as a file or as rows of text, and where its cars go.

import { ask } from "./api.js";
import { $, button } from "./dom.js";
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

/** The train as the server takes it, or null. */
function train() {
  const { file, text = "", settings = {} } = draft().train;
  return file || text.trim() ? { file: file ?? { name: "The train", text }, settings } : null;
}

export function showArrivals(typing) {
  if (openSheet("arrival")) return showSheet(openSheet("arrival"));
  const [{ file, text = "" }, body] = [draft().train, train()];
  $("train-rows").hidden = Boolean(file);
  $("train-name").textContent = file?.name ?? "";
  $("train-columns").hidden = !body;
  if ($("train-rows").value !== text) $("train-rows").value = text;
  propose({
    kind: "arrival",
    body,
    request: (signal) => ask(at("park"), body, signal),
    pause: typing ? 500 : 0,
    nothing: NOTHING,
    remedy: (error) => error.kind === "input" && button("Choose the columns", choose),
  });
}

export const openTrain = (file) => change({ train: { file } });

const choose = reporting(() => {
  const { file, settings } = train();
  const keep = (chosen) => change({ train: { ...draft().train, settings: chosen } });
  return chooseColumns(
    file,
    settings,
    { roles: ROLES, options: ["hold-words", "date-order", "encoding"] },
    keep,
  );
});

/** The columns were chosen by the first line, so the choice goes with that line. */
function typed(text) {
  const [now, before] = [text, draft().train.text ?? ""].map((lines) => lines.split("\n")[0]);
  if (!text) return NO_TRAIN;
  return now === before ? { ...draft().train, text } : { text };
}

$("train-rows").oninput = ({ target }) => change({ train: typed(target.value) }, true);
$("open-train").onclick = () => chooseFile(openTrain);
$("clear-train").onclick = () => change({ train: NO_TRAIN });
$("train-columns").onclick = choose;
