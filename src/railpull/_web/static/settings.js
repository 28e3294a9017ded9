// The panel of costs and rules. Its keys are the names of the command line's flags.

import { $, fill, h, select } from "./dom.js";
import { change, changeSettings } from "./store.js";

const number = (placeholder, step = "any") => h("input", { type: "number", min: 0, step, placeholder });

const FIELDS = [
  ["head-cost", "Cost of a block at the end of a track", number("1")],
  ["block-cost", "Cost of any other block", number("2")],
  ["depth-cost", "Cost of each car ahead", number("0")],
  ["cost-unit", "Unit of cost", h("input", { placeholder: "min, EUR", maxLength: 20 })],
  ["lead-cars", "Cars that the lead holds", number("no limit", 1)],
  ["lead-length", "Length of the lead", number("no limit")],
  ["prefer", "Among the cheapest plans, prefer", select([
    ["", "the fewest cars in the way"], ["oldest", "the cars that waited longest"], ["none", "any"],
  ], "")],
  ["date-order", "Dates like 03/04/2026", select([
    ["", "find out"], ["day-first", "day first"], ["month-first", "month first"],
  ], "")],
  ["partial", "If cars are short, send as many as possible", h("input", { type: "checkbox" })],
];
const LISTS = { hold: "Held", immovable: "Immovable", take: "Named", close: "Closed", only: "Only" };

function valueOf(input) {
  if (input.type === "checkbox") return input.checked;
  return input.value === "" ? null : input.type === "number" ? Number(input.value) : input.value;
}

export function showSettings({ settings, tracks }) {
  for (const [key, , input] of FIELDS) {
    const value = key === "prefer" && settings[key] === "shallow" ? null : (settings[key] ?? null);
    if (input.type === "checkbox") input.checked = Boolean(value);
    else if (valueOf(input) !== value) input.value = value ?? "";
  }
  $("drop-tracks").hidden = !tracks;
  $("drop-tracks").textContent = `Remove ${tracks?.name}`;
  const entries = Object.entries(LISTS).flatMap(([key, word]) =>
    (settings[key] ?? []).map((name) => {
      const others = settings[key].filter((other) => other !== name);
      const onclick = () => changeSettings(`Lifted the rule on ${name}`, { [key]: others });
      return h("li", {}, `${word}: ${name}`, h("button", { onclick, ariaLabel: `Lift ${name}` }, "Lift"));
    }),
  );
  fill($("standing"), entries.length ? entries : [h("li", { className: "quiet" }, "None beyond those in the yard list.")]);
}

fill($("settings-fields"), FIELDS.map(([key, text, input]) => {
  input.oninput = () => changeSettings(text, { [key]: valueOf(input) }, input.tagName === "INPUT" && input.type !== "checkbox");
  return input.type === "checkbox" ? h("label", {}, input, text) : h("label", {}, text, input);
}));
$("open-settings").onclick = () => $("settings").showModal();
$("drop-tracks").onclick = () => change("Removed the track list", { tracks: null });
