// Follows each change of the state: asks the server, and hands its answers to the panels.

import { ask, inPageWords, yardRequest } from "./api.js";
import { $, counted, facts, fill, h, notify } from "./dom.js";
import { followServer, watchFiles } from "./files.js";
import { showOrder, showShortages } from "./order.js";
import { showPicker } from "./picker.js";
import { showPlan, showWaiting } from "./plan.js";
import { search } from "./pointing.js";
import { showSettings } from "./settings.js";
import { startSteps } from "./stepper.js";
import * as store from "./store.js";
import { markPlan, showYard } from "./yard.js";
import "./outputs.js";

const PAUSE = 120; // milliseconds in which further typing joins the same request

let pending = new AbortController();
let read = { state: store.EMPTY, yard: null };

async function refresh(label = "") {
  pending.abort();
  pending = new AbortController();
  const [state, { signal }] = [store.state(), pending];
  $("undo").disabled = !store.canUndo();
  $("undo").title = store.canUndo() ? state.label : "";
  $("open-settings").disabled = !state.yard;
  showSettings(state);
  if (!state.yard) return showOnly("welcome");
  showWaiting();
  if (state.yard === read.state.yard) showOrder(state, read.yard);

  // Every await is followed by this check, so an answer to an older state is never shown.
  const outdated = () => signal.aborted;
  if (label.startsWith("Order")) await new Promise((resume) => setTimeout(resume, PAUSE));
  if (outdated()) return;
  const wanted = state.order.filter(([, quantity]) => quantity !== 0);
  const request = { ...yardRequest(state), order: Object.fromEntries(wanted) };
  const planned = ask("plan", request, signal).then((plan) => ({ plan }), (error) => ({ error }));

  if (["yard", "tracks", "settings"].some((part) => state[part] !== read.state[part])) {
    const yard = await ask("yard", yardRequest(state), signal).catch((error) => error);
    if (outdated()) return;
    if (!(yard instanceof Error)) {
      read = { state, yard };
      showReading(yard);
      showYard(yard);
      search();
    } else if (yard.kind !== "input") {
      notify([yard.message]);
      if (!read.yard) return;
    } else {
      await showPicker(state, yard.message, signal);
      return outdated() || showOnly("picker");
    }
  }
  showOnly("desk");
  showOrder(state, read.yard);

  const { plan, error } = await planned;
  if (outdated()) return;
  showPlan(state, plan, error, label);
  showShortages(plan, error);
  markPlan(plan);
  startSteps(plan);
}

function showOnly(visible) {
  for (const id of ["welcome", "picker", "desk"]) $(id).hidden = id !== visible;
}

function showReading({ reading, report }) {
  const sheet = reading.sheets.length > 1 ? `, ${reading.sheet}` : "";
  const leftOut = reading.left_out;
  $("file-name").textContent = reading.file + sheet;
  $("yard-summary").textContent = [
    report.summary,
    !reading.columns.position && "no position column, so in the order of the rows",
    leftOut.length && `${counted(leftOut.length, "row")} left out`,
  ].filter(Boolean).join(" · ");
  fill($("reading-facts"), facts(report.facts));
  const rows = leftOut.slice(0, 1000);
  fill($("left-out"), rows.map((row) => h("li", {}, `Row ${row.row}, ${row.kind}: ${row.message}`)));
  fill($("yard-warnings"), report.warnings.map((warning) => h("li", {}, inPageWords(warning))));
}

$("undo").onclick = store.undo;
$("forget").onclick = store.forget;
$("notice").lastElementChild.onclick = () => notify([]);
$("picker-cancel").onclick = () => (read.state.settings === store.state().settings ? refresh() : store.undo());
$("change-columns").onclick = async () => {
  await showPicker(store.state(), "");
  showOnly("picker");
  $("preview").focus();
};
addEventListener("keydown", (event) => {
  if (event.key === "z" && (event.ctrlKey || event.metaKey) && !event.target.matches("input:not([type=checkbox])")) {
    event.preventDefault();
    store.undo();
  }
});
addEventListener("railpull-unsaved", () => {
  notify(["This browser does not let the page keep your work, so a reload will lose it."]);
}, { once: true });

const follow = () => followServer().catch((error) => notify([error.message]));
await store.restore();
watchFiles();
await follow();
store.onChange(refresh);
addEventListener("focus", () => store.state().yard && follow());
refresh();
