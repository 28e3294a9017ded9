// What the cost of a pull means, how the rules of thumb compare, and which overdue cars stay.

import { h, quiet, row, table } from "./dom.js";
import { redraw } from "./drawing.js";
import { question } from "./question.js";
import { at } from "./session.js";
import * as T from "./texts/index.js";

const askForRules = question();

let isOpen = false;

function ontoggle({ target }) {
  isOpen = target.open;
  redraw();
}

export function aboutCost(yard, work) {
  if (!work.prices) return null;
  const summary = h("summary", {}, T.cost.title);
  return h("details", { id: "about-cost", open: isOpen, ontoggle }, summary, isOpen && facts(yard, work));
}

/** The rules of thumb take longer than the plan itself, so they are asked for only when shown. */
function facts(yard, { proposal, revision, prices, step_minutes, staying = [] }) {
  const { answer } = askForRules(
    proposal && at(yard, `proposals/${proposal}/rules-of-thumb?revision=${revision}`),
  );
  const rules = answer?.rules.map((cells) => row(cells));
  const overdue = staying.map(([why, cars]) => row([cars, why]));
  return h(
    "div",
    { id: "cost-facts" },
    h("p", {}, prices),
    quiet(T.cost.timeHelp(step_minutes)),
    rules?.length && table(T.cost.ruleColumns, rules),
    overdue.length && table(T.cost.overdueColumns, overdue),
  );
}
