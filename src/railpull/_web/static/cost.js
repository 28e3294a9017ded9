// What the cost of a pull means, how the rules of thumb compare, and which overdue cars stay.

import { ask } from "./api.js";
import { $, fill, h, quiet, row, table } from "./dom.js";
import { at } from "./session.js";

let shown = null;

export function showCost(work) {
  shown = work;
  $("about-cost").hidden = work.kind !== "pull";
  if ($("about-cost").open && work.kind === "pull") explain(work);
}

/** The rules of thumb take longer than the plan itself, so they are asked for only when shown. */
async function explain(work) {
  const rivals = h("div");
  fill($("cost-facts"), [
    h("p", {}, work.prices),
    quiet(
      `The time is an estimate, at ${work.step_minutes} minutes a step. Both can be changed in Settings.`,
    ),
    rivals,
    work.staying.length &&
      table(
        ["Overdue cars that stay", "Why"],
        work.staying.map(([why, cars]) => row([cars, why])),
      ),
  ]);
  if (!work.proposal) return;
  const route = at(`proposals/${work.proposal}/rules-of-thumb?revision=${work.revision}`);
  const { rules } = await ask(route).catch(() => ({}));
  if (rules)
    fill(rivals, [
      table(
        ["Rule of thumb", "Its plan"],
        rules.map((cells) => row(cells)),
      ),
    ]);
}

$("about-cost").ontoggle = () => showCost(shown);
