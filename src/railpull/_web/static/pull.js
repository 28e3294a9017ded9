// The tab "Pull": the order and its plan, or the sheet that is out with the crew.

import { ask } from "./api.js";
import { button } from "./dom.js";
import { change, isEmpty, order } from "./draft.js";
import { showOrder, showShortages } from "./order.js";
import { at, openSheet } from "./session.js";
import { propose, showSheet } from "./work.js";

const NOTHING = [
  "No order yet",
  "Enter how many cars the workshop wants, or drop its file here.",
  "Print the switch list for the crew.",
  "When they are back, confirm which cars went.",
];

export async function showPull(typing) {
  if (openSheet("pull")) return showSheet(openSheet("pull"));
  showOrder();
  const body = order();
  const outcome = await propose({
    kind: "pull",
    body: isEmpty(body) ? null : body,
    request: (signal) => ask(at("plan"), body, signal),
    pause: typing ? 120 : 0,
    nothing: NOTHING,
    remedy: (error) =>
      error.shortages.length &&
      !body.partial &&
      button("Send as many as possible", () => change({ partial: true }), "primary"),
  });
  if (outcome) showShortages(outcome.answer?.shortfall ?? {}, outcome.error?.shortages ?? []);
}
