// The panel of a pull or a parking: a proposal that follows each change, or a printed sheet.

import { latestOnly } from "./api.js";
import { showCost } from "./cost.js";
import { $, counted, fill, h, quiet, redraw } from "./dom.js";
import { warning } from "./notices.js";
import { session } from "./session.js";
import { printButton, sheetButtons } from "./sheets.js";
import { showSteps } from "./steps.js";

const latest = latestOnly();
let asked = {}; // the last question, and its answer once that has come

/** Shows the answer to `request`, and gives { answer } or { error }, or null if it is outdated. */
export async function propose({ kind, body, request, pause, nothing, remedy }) {
  showBeside(kind === "pull" ? "order" : "train");
  const { id, revision, today } = session.yard;
  const [subject, question] = [`${id} ${kind}`, JSON.stringify([id, revision, today, session.outages, body])];
  const before = asked.subject === subject ? asked : {};
  if (before.question === question) {
    if (before.outcome?.answer) showSteps(before.outcome.answer, true);
    return before.outcome;
  }
  const own = (asked = { subject, question, shown: before.shown });
  if (!before.subject) show(null, []);
  setBusy(true);
  const outcome = await latest(body ? request : async () => null, body ? pause : 0);
  if (!outcome) return null;
  const { answer, error } = (own.outcome = outcome);
  if (["offline", "locked"].includes(error?.kind)) own.question = null; // worth asking again
  if (error) showRefusal(error, remedy?.(error));
  else if (!answer) show(null, [guide(...nothing)]);
  else showProposal(answer, own.shown);
  own.shown = answer?.steps.length ? answer : error && own.shown;
  setBusy(false);
  return outcome;
}

function guide(title, ...tasks) {
  const items = tasks.map((task) => h("li", {}, task));
  return h("div", { className: "empty" }, h("h2", {}, title), h("ol", {}, items));
}

/** For when the server has forgotten the proposal. */
export function forgetProposal() {
  asked.question = null;
}

function showProposal(work, before) {
  if (!work.steps.length) return show(null, [h("h2", {}, "No ordered car can be sent"), quiet(work.missing)]);
  const effort = (one) => `${counted(one.steps.length, "step")} and a cost of ${one.cost}`;
  const differs = before?.cost && effort(before) !== effort(work);
  show(
    work,
    verdict(work, differs && `Before this change: ${effort(before)}.`),
    [printButton(work)],
    work.warnings.map(warning),
  );
}

function showRefusal(error, remedy) {
  const reasons = error.shortages.map(({ reason }) => h("p", { className: "problem" }, reason));
  if (!reasons.length) return show(null, [h("p", { className: "problem" }, error.message)], [remedy]);
  show(
    null,
    [h("h2", { className: "headline" }, error.message), quiet("Change the order, or send these.")],
    [remedy],
    reasons,
  );
}

export function showSheet(sheet) {
  showBeside("fixed");
  const question = JSON.stringify([session.yard.id, sheet]);
  if (asked.question === question) return showSteps(sheet, false);
  asked = { question };
  latest(async () => null); // an answer that is on its way is no longer wanted
  show(sheet, verdict(sheet), sheetButtons(sheet), [sheet.fault && faultOf(sheet)]);
  setBusy(false);
  const { day, time } = sheet.printed;
  $("fixed-title").textContent = `Sheet ${sheet.sheet} is with the crew`;
  $("fixed-note").textContent =
    `Printed ${day === session.yard.today ? "today" : `on ${day}`} at ${time}. It stays as it is until you confirm or cancel it.`;
  redraw($("fixed-cars"), sheet.deliveries, () => sheet.deliveries.flatMap(delivery));
}

function faultOf({ kind, fault }) {
  const title = h("b", {}, "The yard has changed, and this sheet no longer fits it.");
  const held = kind === "pull" && " If a car was held and has stayed, just untick it under “Pull done”.";
  const remedy = h("p", {}, "Undo the change, or cancel the sheet.", held);
  return h("div", { className: "problem" }, title, h("p", {}, fault), remedy);
}

function delivery({ track, cars }) {
  const counts = new Map();
  for (const { type } of cars) counts.set(type, (counts.get(type) ?? 0) + 1);
  const lines = [...counts].map(([type, count]) =>
    h("li", {}, h("span", {}, type || "type unknown"), String(count)),
  );
  return [h("h3", {}, `To ${track}`), h("ul", {}, lines)];
}

function verdict(work, change) {
  const proof = h("span", { className: work.optimal ? "proof optimal" : "proof" }, work.proof);
  const title = `An estimate, at ${work.step_minutes} minutes a step`;
  return [
    h("h2", { className: "headline", title }, work.summary),
    h("p", { className: "quiet" }, proof, " ", change),
  ];
}

function show(work, words, actions = [], warnings = []) {
  const hadFocus = $("work-actions").contains(document.activeElement);
  fill($("verdict"), words);
  fill($("work-actions"), actions);
  fill($("work-notes"), [
    warnings,
    work?.missing && h("p", { className: "warning" }, work.missing),
    work?.overdue && h("p", { className: "note" }, work.overdue),
  ]);
  $("work-body").hidden = !work;
  if (hadFocus) $("work").focus({ preventScroll: true });
  if (!work) return;
  showSteps(work, Boolean(work.proposal));
  showCost(work);
}

function showBeside(visible) {
  for (const id of ["order", "train", "fixed"]) $(id).hidden = id !== visible;
}

function setBusy(busy) {
  $("work").ariaBusy = busy;
  if (busy) for (const button of $("work-actions").children) button.disabled = true;
}
