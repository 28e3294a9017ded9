// The tab "Pull": the order and its plan, or the sheet that is out with the crew.

import { button, h } from "./dom.js";
import { changeOrder, draftOf } from "./draft.js";
import { orderPanel } from "./order.js";
import { orderRequest } from "./order_request.js";
import { question } from "./question.js";
import { at, openSheet } from "./session.js";
import * as T from "./texts/index.js";
import { proposalPanel, sheetPanels } from "./work.js";

const PAUSE = 120; // milliseconds, for more to be typed
const askForPlan = question();

export function pullTab(yard) {
  const sheet = openSheet(yard, "pull");
  const draft = draftOf(yard.id);
  const request = orderRequest(yard, draft);
  const asked = askForPlan(request.body && !sheet ? at(yard, "plan") : null, request.body, {
    yard,
    pause: PAUSE,
  });
  if (sheet) return h("div", { id: "day" }, sheetPanels(yard, sheet));
  const faults = request.faults.map(({ message }) => message).join("\n");
  const outcome = faults ? { error: new Error(faults) } : asked;
  const remedy =
    outcome.error?.shortages?.length &&
    !draft.order.partial &&
    button(T.order.sendWhatCan, () => changeOrder(yard.id, { partial: true }), "primary");
  return h(
    "div",
    { id: "day" },
    orderPanel(yard, draft, request, outcome),
    proposalPanel(yard, "order", outcome, { guide: T.order.guide, remedy }),
  );
}
