// Lets the dispatcher choose the sheet and the columns from the first rows of a file.

import { ask } from "./api.js";
import { field, fields, footer, form, showDialog, showError, submit, textInput, valueOf } from "./dialog.js";
import { button, fill, h, select } from "./dom.js";
import { session } from "./session.js";

const JOINABLE = ["track", "type", "car"];
const ENCODINGS = ["utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "gb18030"];
const FIND_OUT = ["", "Find it out"];
const DATE_ORDERS = [FIND_OUT, ["day-first", "Day first"], ["month-first", "Month first"]];

/** `choose` gets all the reading settings after each change. `ofYard` adds those of a yard list. */
export async function picker(file, settings, roles, choose, { ofYard = false } = {}) {
  const box = h("div", { className: "stack" });
  const { labels } = session.server;
  const choice = (key, choices) => select(choices, settings[key] ?? choices[0][0], key);
  const patterns = (key, placeholder) => textInput(key, { value: (settings[key] ?? []).join("; "), placeholder });
  const encoding = choice("encoding", [FIND_OUT, ...ENCODINGS.map((name) => [name, name])]);
  const others = [choice("date-order", DATE_ORDERS)];
  const lists = ofYard ? [patterns("close", "S-10; Depot*"), patterns("only", "North*")] : [];
  if (roles.includes("hold")) lists.push(patterns("hold-words", "Out of service; Customs*"));
  if (ofYard) {
    others.push(choice("count-from", [["head", "The head"], ["rear", "The rear"]]));
    others.push(h("input", { type: "date", name: "since" }));
  }

  async function draw(source) {
    const top = await ask("yards/look", { file, settings: source });
    const sheet = select(top.sheets.map((name) => [name, name]), top.sheet, "sheet");
    const columns = top.headers.length ? roles.map((role) => roleField(role, top, source.column ?? [])) : [];
    const chosen = () => ({
      sheet: top.sheets.includes(source.sheet) ? source.sheet : null,
      column: columns.flatMap(({ setting }) => setting()),
      ...Object.fromEntries([encoding, ...others].map((input) => [input.name, valueOf(input)])),
      ...Object.fromEntries(lists.map(({ name, value }) => [name, value.split(";").map((part) => part.trim()).filter(Boolean)])),
    });
    const plain = [top.sheets.length > 1 && sheet, ...others, ...lists, encoding].filter(Boolean);
    fill(box, [
      h("div", { className: "preview", tabIndex: 0 }, h("table", {}, top.rows.map((row) => previewRow(row, top)))),
      fields(columns.map(({ element }) => element)),
      fields(plain.map((input) => field(labels[input.name], input))),
      ofYard && h("p", {}, button("Read again", () => choose(chosen()))),
    ]);
    box.onchange = async ({ target }) => {
      if (target !== sheet && target !== encoding) return choose(chosen());
      choose(await draw({ sheet: target === sheet ? sheet.value : source.sheet, encoding: valueOf(encoding) }));
    };
    return chosen();
  }
  // Enter in a field reads the list again. It must not accept what was read before.
  box.onkeydown = (event) => {
    if (event.key !== "Enter" || !event.target.matches("input")) return;
    event.preventDefault();
    event.target.blur();
  };
  await draw({ sheet: settings.sheet, encoding: settings.encoding, column: settings.column });
  return box;
}

/** A dialog for an order or a train that was not understood. */
export async function chooseColumns(file, settings, roles, read, error) {
  const box = await picker(file, settings, roles, (chosen) => (settings = chosen));
  showDialog(`How to read ${file.name}`, [form(() => read(settings), box, footer(submit("Read the file")))], { size: "wide" });
  showError(error);
}

function previewRow([number, cells], { header_row }) {
  const className = number === header_row ? "header" : "";
  return h("tr", { className }, h("th", {}, number && String(number)), cells.map((cell) => h("td", {}, cell)));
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
  const header = () => selects.map((choice) => choice.value).filter(Boolean).join("+");
  // What the reader finds by itself needs no setting, and so survives a renamed column.
  const found = unsure.includes(role) || earlier.some((entry) => entry.startsWith(`${role}=`)) ? null : header();
  return { element, setting: () => (header() === found ? [] : [`${role}=${header()}`]) };
}
