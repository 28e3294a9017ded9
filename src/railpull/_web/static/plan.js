// The plan's verdict, what the last change did to its cost, and its switch list.

import { $, counted, facts, fill, h } from "./dom.js";
import { partialButton } from "./order.js";

let shown = null;
let lastPlanned = null;

/** The plan on the page and the state that it was made for, or null while it is out of date. */
export const current = () => shown;

export function showWaiting() {
  shown = null;
  $("plan").ariaBusy = true;
  for (const button of $("outputs").children) button.disabled = true;
}

export function showPlan(state, plan, error, label) {
  const worked = Boolean(plan?.blocks.length);
  $("plan").ariaBusy = false;
  $("outputs").hidden = $("moves").hidden = !worked;
  for (const button of $("outputs").children) button.disabled = false;
  shown = plan ? { state, plan } : null;
  if (error) {
    // The reasons for a shortage stand beside their order lines.
    const short = error.shortages?.map(({ type, wanted, available }) => `${available} of ${wanted} ${type}`);
    const text = short?.length ? `The order cannot be met. Only these can be sent: ${short.join(", ")}.` : error.message;
    $("glance").textContent = short?.length ? "The order cannot be met." : `No plan. ${text.split("\n")[0]}`;
    return fill($("verdict"), [h("p", { className: "problem" }, text), short?.length && partialButton()]);
  }
  const { report } = plan;
  const warnings = [report.shortfall, ...report.warnings].filter(Boolean);
  const change = difference(state, plan, label);
  $("glance").textContent = worked ? `${report.headline} ${report.shortfall} ${change}` : "";
  fill($("verdict"), [
    worked ? result(plan, change) : h("h2", {}, report.shortfall ? "No ordered car can be sent" : "Nothing to pull yet"),
    !worked && !report.shortfall && h("p", { className: "quiet" }, "Enter how many cars of each type the workshop wants, or drop an order file on the order."),
    ...warnings.map((warning) => h("p", { className: "warning" }, warning)),
  ]);
  fill($("move-list"), report.steps.map((step, at) => move(step, plan.moves[at])));
  lastPlanned = worked ? { state, plan } : null;
}

function result(plan, change) {
  const { report, settings } = plan;
  const about = new Map(report.facts);
  const size = `${about.get("Outgoing train")} in ${counted(plan.blocks.length, "block")}`;
  const cost = h("span", { className: "cost" }, `Cost ${report.cost} ${settings["cost-unit"] ?? ""}`.trim());
  const proof = h("span", { className: `proof ${plan.status}` }, report.proof);
  const own = [h("p", {}, cost, proof), h("p", {}, `${size} · ${about.get("Work")}`)];
  const rivals = [h("b", {}, "By rule of thumb"), h("dl", { className: "facts" }, ...facts(report.savings))];
  return h(
    "div",
    { className: "result" },
    h("div", {}, ...own, h("p", { className: "change" }, change)),
    h("div", {}, ...rivals),
  );
}

function difference(state, plan, label) {
  if (!label || lastPlanned?.state.yard !== state.yard) return "";
  const before = lastPlanned.plan;
  const more = Number((plan.cost - before.cost).toFixed(6));
  if (!more) return `${label}: the cost is unchanged.`;
  return `${label}: ${more > 0 ? "+" : "−"}${Math.abs(more)}, from ${before.report.cost}.`;
}

function move({ place, actions, caution }, { block }) {
  const lines = actions.map(([verb, text, cars]) => [`${verb} ${text}`, cars]);
  return h(
    "li",
    {},
    h("b", {}, place),
    h("span", { className: "quiet" }, ` · block ${block}`),
    h("dl", { className: "facts" }, ...facts(lines)),
    h("p", { className: "warning" }, caution),
  );
}
