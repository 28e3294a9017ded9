// The yard's rules and costs. They are checked together, when they are saved.

import { footer, form, record, showDialog, submit } from "./dialog.js";
import { h, quiet, select } from "./dom.js";
import { field, fields, numberInput, textInput, valueOf } from "./inputs.js";
import { session } from "./session.js";

const number =
  (placeholder, step = "any") =>
  (name) =>
    numberInput(name, { placeholder, step });
const text = (placeholder) => (name) => textInput(name, { placeholder, maxLength: 60 });
const choice =
  (...choices) =>
  (name) =>
    select(choices, "", name);
const LANGUAGES = {
  en: "English",
  de: "Deutsch",
  fr: "Français",
  nl: "Nederlands",
  pl: "Polski",
  ru: "Русский",
  zh: "中文",
};
const METHODS = ["sweep", "mip", "presorted", "naive", "lbh", "wlbh"];

const SECTIONS = [
  {
    title: "The crew",
    settings: [
      ["lead-cars", number("no limit", 1), "The lead is the track onto which the engine draws cars."],
      ["lead-length", number("no limit"), "In the unit of the cars' lengths."],
      ["step-minutes", number("5"), "For the estimate of time."],
      ["collect-track", text("collecting track"), "Where cars go that have no destination."],
      ["spare-track", text("spare track"), "Where cars wait that are in the way."],
      ["arrival-track", text("arrival track"), "Where an arriving train stands."],
      [
        "language",
        choice(...Object.entries(LANGUAGES).map(([code, name]) => [code === "en" ? "" : code, name])),
      ],
    ],
  },
  {
    title: "Which cars go",
    settings: [
      ["max-wait", number("no limit", 1), "Cars that have waited longer are overdue, and go first."],
      [
        "prefer",
        choice(
          ["", "Oldest, if dated"],
          ["oldest", "Oldest cars"],
          ["shallow", "Fewest cars in the way"],
          ["none", "Any"],
        ),
      ],
      [
        "partial",
        (name) => h("input", { name, type: "checkbox" }),
        "Whenever cars are short, without asking.",
      ],
    ],
  },
  {
    title: "Costs",
    about:
      "A block is a run of neighbouring cars that leave together. The plan is the one whose blocks cost least. Only the ratio of the costs matters.",
    settings: [
      ["head-cost", number("1"), "No other car is in its way."],
      ["block-cost", number("2"), "The cars ahead are drawn out and pushed back. At least the first cost."],
      ["depth-cost", number("0"), "Added for each car in the way."],
      ["cost-unit", text("min, EUR"), "Only shown after a cost."],
    ],
  },
  {
    title: "The search",
    settings: [
      ["time-limit", number("20"), "Then the best plan so far is shown. The server may allow less."],
      ["method", choice(["", "auto"], ...METHODS.map((name) => [name, name])), "auto suits every yard."],
    ],
  },
];

/** `focused` is the key of the setting to begin with. */
export function showSettings(focused) {
  const { settings, fixed } = session.yard;
  const inputs = [];
  function settingField([key, make, help]) {
    const input = Object.assign(make(key), { disabled: fixed.includes(key), autofocus: key === focused });
    if (input.type === "checkbox") input.checked = Boolean(settings[key]);
    else input.value = settings[key] ?? "";
    if (input.selectedIndex < 0) input.value = ""; // the default, stored under its own name
    inputs.push({ input, was: valueOf(input) });
    return field(
      session.server.labels[key],
      input,
      input.disabled ? "Set when the server was started." : help,
    );
  }
  async function save() {
    const changed = inputs
      .filter(({ input, was }) => valueOf(input) !== was)
      .map(({ input }) => [input.name, valueOf(input)]);
    if (changed.length) await record("settings", { settings: Object.fromEntries(changed) });
  }
  const sections = SECTIONS.flatMap(({ title, about, settings }) => [
    h("h3", {}, title),
    about && quiet(about),
    fields(settings.map(settingField)),
  ]);
  showDialog("Settings", [form(save, sections, footer(submit("Save")))], { size: "wide", lasting: true });
}
