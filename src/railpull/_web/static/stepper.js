// Steps through the moves on the picture. Each has two steps: the draw, and setting the cars down.

import { $, fill, h } from "./dom.js";
import { allSpots, spotAt } from "./yard.js";

const SIDINGS = ["lead", "aside", "collected"];
const DRAWING = 3; // the first actions of a move, up to the draw

let plan = null;
let step = 0;

export function startSteps(newPlan) {
  plan = newPlan?.moves.length ? newPlan : null;
  $("step-buttons").hidden = !plan;
  $("sidings").hidden = true;
  step = 0;
  for (const id of [...SIDINGS, "step-text"]) fill($(id), []);
  for (const { slot, button } of allSpots()) if (!slot.firstChild) slot.append(button);
  if (plan) describe();
}

const carsOf = (move) => move.cars.map((position) => spotAt(move.track, position)).filter(Boolean);

/** The cars that are off their tracks after this many steps. */
function sidingsAfter(steps) {
  let [lead, aside, collected] = [[], [], []];
  for (let done = 0; done < steps; done++) {
    const move = plan.moves[done >> 1];
    if (done % 2 === 0) {
      lead = carsOf(move);
      aside = aside.filter((spot) => !lead.includes(spot));
    } else {
      const kept = lead.length - move.sent;
      collected = [...lead.slice(kept), ...collected];
      if (move.rest === "aside") aside = [...lead.slice(0, kept), ...aside];
      lead = [];
    }
  }
  return { lead, aside, collected };
}

function go(to) {
  step = Math.max(0, Math.min(to, 2 * plan.moves.length));
  describe();
  const move = plan.moves[(step - 1) >> 1];
  if (move) reveal(carsOf(move)[0].slot);
  const involved = [...new Set(plan.moves.flatMap(carsOf))];
  const before = involved.map(({ button }) => button.getBoundingClientRect());
  const sidings = sidingsAfter(step);
  for (const { slot, button } of involved) slot.append(button);
  for (const id of SIDINGS) fill($(id), sidings[id].map(({ button }) => button));
  if (!matchMedia("(prefers-reduced-motion: reduce)").matches) {
    involved.forEach(({ button }, at) => glide(button, before[at]));
  }
}

function reveal(slot) {
  const { top, bottom } = slot.getBoundingClientRect();
  const covered = $("stepper").getBoundingClientRect().bottom;
  if (top < covered + 20 || bottom > innerHeight - 20) {
    scrollBy(0, top - (innerHeight + $("stepper").offsetHeight) / 2);
  }
}

/** A copy flies over the page, since the car itself would pass under the panel. */
function glide(button, from) {
  const to = button.getBoundingClientRect();
  if (Math.hypot(to.left - from.left, to.top - from.top) < 2) return;
  const ghost = button.cloneNode(true);
  ghost.classList.add("ghost");
  ghost.inert = true;
  $("picture").append(ghost);
  const timing = { duration: 550, easing: "ease-in-out" };
  const path = [from, to].map(({ left, top }) => ({ left: `${left}px`, top: `${top}px` }));
  button.animate({ opacity: [0, 0] }, timing);
  ghost.animate(path, timing).onfinish = () => ghost.remove();
}

function describe() {
  const at = (step - 1) >> 1;
  const last = step === 2 * plan.moves.length;
  $("sidings").hidden = $("step-back").hidden = $("step-reset").hidden = !step;
  $("aside").parentNode.hidden = !plan.moves.some((move) => move.rest === "aside");
  $("step-on").textContent = !step ? "Step through the moves" : last ? "Done" : "Next";
  [...$("move-list").children].forEach((item, index) => item.classList.toggle("current", index === at));
  if (!step) return fill($("step-text"), []);
  const { place, actions } = plan.report.steps[at];
  const now = step % 2 ? actions.slice(DRAWING - 1, DRAWING) : actions.slice(DRAWING);
  fill($("step-text"), [
    h("b", {}, `Move ${at + 1} of ${plan.moves.length}: ${place}`),
    h("p", {}, now.map(([verb, text]) => `${verb} ${text}.`).join(" ")),
  ]);
}

function stepTo(to) {
  go(to);
  if (!step) $("step-on").focus({ preventScroll: true });
}

$("step-on").onclick = () => stepTo(step === 2 * plan.moves.length ? 0 : step + 1);
$("step-back").onclick = () => stepTo(step - 1);
$("step-reset").onclick = () => stepTo(0);
