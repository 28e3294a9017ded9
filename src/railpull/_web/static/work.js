// The panel of a pull or a parking: a proposal that follows each change, or a printed sheet.

import { messageOf } from "./api.js";
import { aboutCost } from "./cost.js";
import { button, classes, h, heading, list, problem, quiet, warning } from "./dom.js";
import { dismissible, offer, reporting } from "./notices.js";
import { write } from "./session.js";
import { printButton, sheetButtons } from "./sheets.js";
import { stepsTable, workedPicture } from "./steps.js";
import * as T from "./texts/index.js";

/**
 * Describes the panel for the `outcome` of asking for a plan. `part` is "order" or "train".
 * `guide` is shown if nothing was asked, and `remedy` is a button beside an error.
 */
export function proposalPanel(yard, part, outcome, { guide, remedy }) {
  const { answer, error, busy, earlier } = outcome;
  const print = printButton(yard, part, outcome);
  if (answer?.steps.length) {
    const isLive = !busy && answer.mark === yard.mark;
    const notes = [answer.warnings.map(dismissible), answer.advice && advice(yard, answer.advice)];
    return panel(yard, {
      work: answer,
      words: verdict(answer, earlier),
      actions: print,
      notes,
      busy,
      isLive,
    });
  }
  if (busy)
    return panel(yard, { words: h("h2", { class: "headline" }, T.work.planning), actions: print, busy });
  if (error) return panel(yard, { ...refusal(error), actions: remedy });
  if (answer) return panel(yard, { words: [h("h2", {}, T.work.nothingToDo), quiet(answer.missing)] });
  return panel(yard, {
    words: h("div", { class: "empty" }, h("h2", {}, guide.title), list(guide.tasks, {}, "ol")),
  });
}

function refusal(error) {
  const reasons = error.shortages?.map(({ reason }) => problem(reason));
  if (!reasons?.length) return { words: problem(messageOf(error)) };
  return {
    words: [h("h2", { class: "headline" }, error.message), quiet(T.work.changeOrSend)],
    notes: reasons,
  };
}

function advice(yard, { text, settings }) {
  const accept = reporting(() => write(yard, "settings", { settings }));
  return offer(text, button(T.work.takeAdvice, accept));
}

/** Describes an open sheet: its cars on the left, and its steps on the right. */
export function sheetPanels(yard, sheet) {
  const { day, time } = sheet.printed;
  const cars = h(
    "section",
    { id: "fixed", class: "card", "aria-labelledby": "fixed-title" },
    h("h2", { id: "fixed-title" }, T.sheet.isOut(sheet.sheet)),
    quiet(T.sheet.printedAt(day, time, day === yard.today)),
    h("div", { id: "fixed-cars" }, sheet.deliveries.map(delivery)),
  );
  const notes = sheet.fault && faultOf(sheet);
  return [
    cars,
    panel(yard, { work: sheet, words: verdict(sheet), actions: sheetButtons(yard, sheet), notes }),
  ];
}

function faultOf(sheet) {
  const remedy = T.sheet.faultRemedy(T.sheet.done(sheet));
  return h(
    "div",
    { class: "problem" },
    h("b", {}, T.sheet.noLongerFits),
    h("p", {}, sheet.fault),
    h("p", {}, remedy),
  );
}

function delivery({ track, cars }) {
  const counts = new Map();
  for (const { type } of cars) counts.set(type, (counts.get(type) ?? 0) + 1);
  const lines = [...counts].map(([type, count]) => [h("span", {}, type || T.car.noType), String(count)]);
  return [h("h3", {}, T.sheet.to(track)), list(lines)];
}

function verdict(work, earlier) {
  const effort = ({ steps, cost }) => T.work.effort(steps.length, cost);
  const differs = earlier?.cost && earlier.steps.length && effort(earlier) !== effort(work);
  const proof = h("span", { class: classes("proof", work.optimal && "optimal") }, work.proof);
  return [
    h("h2", { class: "headline", title: T.work.estimate(work.step_minutes) }, work.summary),
    h("p", { class: "quiet" }, proof, " ", differs && T.work.before(effort(earlier))),
  ];
}

function panel(yard, { work, words, actions, notes, busy = false, isLive = false }) {
  return h(
    "section",
    { id: "work", class: "card", "aria-label": T.work.title, "aria-busy": String(busy), tabindex: -1 },
    heading(
      h("div", { id: "verdict", "aria-live": "polite" }, words),
      h("p", { id: "work-actions", class: "buttons" }, actions),
    ),
    h(
      "div",
      { id: "work-notes" },
      notes,
      work?.missing && warning(work.missing),
      work?.overdue && h("p", { class: "note" }, work.overdue),
    ),
    work &&
      h(
        "div",
        { id: "work-body" },
        h("div", { id: "steps-column" }, stepsTable(work), aboutCost(yard, work)),
        h("div", { id: "picture-column" }, workedPicture(yard, work, isLive)),
      ),
  );
}
