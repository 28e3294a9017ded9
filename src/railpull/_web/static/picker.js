// Lets the dispatcher choose the sheet and the columns from the first rows of a file.

import { ask } from "./api.js";
import { footer, form, showDialog, showError, submit } from "./dialog.js";
import { button, fill, h, select } from "./dom.js";
import { field, fields, textInput, valueOf } from "./inputs.js";
import { session } from "./session.js";

const JOINABLE = ["track", "type", "car"];
const ENCODINGS = ["utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "gb18030"];
const FIND_OUT = ["", "Find it out"];
const CHOICES = {
  "encoding": [FIND_OUT, ...ENCODINGS.map((name) => [name, name])],
  "date-order": [FIND_OUT, ["day-first", "Day first"], ["month-first", "Month first"]],
  "count-from": [
    ["", "The head"],
    ["rear", "The rear"],
  ],
};
const LISTS = { "close": "S-10; Depot*", "only": "North*", "hold-words": "Out of service; Customs*" };

function optionInput(key, value) {
  if (key in LISTS) return textInput(key, { value: (value ?? []).join("; "), placeholder: LISTS[key] });
  if (key in CHOICES) return select(CHOICES[key], value === "head" ? "" : (value ?? ""), key);
  return h("input", { type: "date", name: key });
}

function setting(input) {
  const words = input.value
    .split(";")
    .map((word) => word.trim())
    .filter(Boolean);
  return [input.name, input.name in LISTS ? (words.length ? words : null) : valueOf(input)];
}

/** Gives its `element`, and `chosen()` for all the reading settings. These go to `choose` on each change. */
export async function picker(file, settings, { roles, options }, choose = () => {}) {
  const element = h("div", { className: "stack" });
  const inputs = options.map((key) => optionInput(key, settings[key]));
  const headless = h("input", {
    type: "checkbox",
    checked: (settings.column ?? []).some((entry) => /=#\d/.test(entry)),
  });
  let [source, columns, sheet] = [{ sheet: settings.sheet, encoding: settings.encoding }, [], null];
  const chosen = () => ({
    sheet: source.sheet,
    column: columns.flatMap((one) => one.setting()),
    ...Object.fromEntries(inputs.map(setting)),
  });

  async function draw(column = []) {
    const seen = await ask("yards/look", {
      file,
      settings: { ...source, column: headless.checked ? [] : column },
    });
    if (!seen.sheets.includes(source.sheet)) source.sheet = null;
    if (!seen.headers.length && seen.rows.length) headless.checked = true;
    const top = headless.checked ? numbered(seen, column) : seen;
    sheet = select(
      top.sheets.map((name) => [name, name]),
      top.sheet,
      "sheet",
    );
    columns = top.headers.length ? roles.map((role) => roleField(role, top, column)) : [];
    const labelled = (input) => field(session.server.labels[input.name], input);
    fill(element, [
      top.sheets.length > 1 && fields(labelled(sheet)),
      h(
        "div",
        { className: "preview", tabIndex: 0 },
        h(
          "table",
          {},
          top.rows.map((row) => previewRow(row, top)),
        ),
      ),
      top.rows.length && h("label", { className: "row" }, headless, "There is no row of headers"),
      fields(columns.map((one) => one.element)),
      fields(inputs.map(labelled)),
    ]);
  }
  element.onchange = async ({ target }) => {
    if (target === sheet || target.name === "encoding")
      source = { ...source, [target.name]: valueOf(target) };
    if (target === sheet || target.name === "encoding" || target === headless) await draw().catch(showError);
    choose(chosen());
  };
  // Enter in a field reads the list again. It must not accept what was read before.
  element.onkeydown = (event) => {
    if (event.key !== "Enter" || !event.target.matches("input")) return;
    event.preventDefault();
    event.target.blur();
  };
  await draw(settings.column ?? []);
  return { element, chosen };
}

/** A dialog for an order or a train that was not understood. */
export async function chooseColumns(file, settings, choices, read, error) {
  const { element, chosen } = await picker(file, settings, choices);
  showDialog(
    `Columns: ${file.name}`,
    [form(() => read(chosen()), element, footer(submit("Use these columns")))],
    { size: "wide" },
  );
  showError(error);
}

/** Without headers, the columns are called #1, #2 and so on. */
function numbered(top, earlier) {
  const width = Math.max(0, ...top.rows.map(([, cells]) => cells.length));
  const headers = Array.from({ length: width }, (_, at) => `#${at + 1}`);
  const columns = Object.fromEntries(
    earlier.map((entry) => entry.split("=")).map(([role, names]) => [role, names.split("+")]),
  );
  return {
    ...top,
    headers,
    columns,
    unsure: [],
    header_row: 0,
    rows: width ? [[0, headers], ...top.rows] : [],
  };
}

function previewRow([number, cells], { header_row }) {
  const className = number === header_row ? "header" : "";
  return h(
    "tr",
    { className },
    h("th", {}, number && String(number)),
    cells.map((cell) => h("td", {}, cell)),
  );
}

function roleField(role, { headers, columns, unsure }, earlier) {
  const title = session.server.columns[role];
  const choices = [["", "None"], ...headers.map((header) => [header, header])];
  const selects = [];
  const join = button("+ join another column", () => add("").focus(), "link");
  const element = h("div", { className: "field" }, h("span", {}, title));
  function add(header) {
    const choice = select(choices, header, `column ${role}`);
    choice.ariaLabel = selects.length ? `${title}, part ${selects.length + 1}` : title;
    selects.push(choice);
    element.append(choice, ...(JOINABLE.includes(role) ? [join] : []));
    return choice;
  }
  (columns[role] ?? [""]).forEach(add);
  const header = () =>
    selects
      .map((choice) => choice.value)
      .filter(Boolean)
      .join("+");
  // What the reader finds by itself needs no setting, and so survives a renamed column.
  const found =
    unsure.includes(role) || earlier.some((entry) => entry.startsWith(`${role}=`)) ? null : header();
  return { element, setting: () => (header() === found ? [] : [`${role}=${header()}`]) };
}
