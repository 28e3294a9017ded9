// Lets the dispatcher choose the sheet and the columns from the first rows of a file.

import { footer, showDialog, submit } from "./dialog.js";
import { button, h } from "./dom.js";
import { checkbox, control, grid, labelled, tryTo } from "./fields.js";
import { question } from "./question.js";
import { session } from "./session.js";
import * as T from "./texts/index.js";

const JOINABLE = ["track", "type", "car"];
const ENCODINGS = ["utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "gb18030"];
const FIND_OUT = ["", T.picker.findOut];
const OPTIONS = {
  encoding: { kind: "choice", choices: [FIND_OUT, ...ENCODINGS.map((name) => [name, name])] },
  "date-order": {
    kind: "choice",
    choices: [FIND_OUT, ["day-first", T.picker.dayFirst], ["month-first", T.picker.monthFirst]],
  },
  "count-from": {
    kind: "choice",
    default: "head",
    choices: [
      ["head", T.picker.theHead],
      ["rear", T.picker.theRear],
    ],
  },
  close: { kind: "list", placeholder: T.picker.closeExample },
  only: { kind: "list", placeholder: T.picker.onlyExample },
  "hold-words": { kind: "list", placeholder: T.picker.holdWordsExample },
  since: { kind: "date" },
};

const optionField = (key, start) => ({
  key,
  label: session.server.labels[key],
  value: start[key],
  ...OPTIONS[key],
});

/** Turns entries such as "track=Yard+Line" into the headers of each role, and back. */
const byRole = (entries = []) =>
  Object.fromEntries(
    entries.map((entry) => entry.split(/=(.*)/s)).map(([role, names]) => [role, names.split("+")]),
  );
const asEntries = (columns) =>
  Object.entries(columns).map(([role, names]) => `${role}=${names.filter(Boolean).join("+")}`);

/**
 * Gives a function that describes the picker for `file` in a dialog, from the settings `start`.
 *
 * It returns the `node`, the `changes` that the user made to those settings, and an `error` if a
 * field cannot be read. `guesses` are the columns that are shown, but that the reader doubts.
 */
export function picker(file, { roles, options }) {
  const askToLook = question();
  return (dialog, start) => {
    const { typed } = dialog;
    const fields = options.map((key) => optionField(key, start));
    const source = {
      sheet: typed.sheet ?? start.sheet,
      encoding: (typed.encoding ?? start.encoding) || undefined,
    };
    const isOtherTable = "sheet" in typed || "headless" in typed;
    const earlier = isOtherTable ? [] : (start.column ?? []);
    const wasHeadless = earlier.some((entry) => /=#\d/.test(entry));
    const { answer: seen } = askToLook("yards/look", {
      file,
      settings: { ...source, column: wasHeadless ? [] : earlier },
    });
    const headless = typed.headless ?? (wasHeadless || Boolean(seen?.rows.length && !seen.headers.length));
    const top = seen && (headless ? numbered(seen, byRole(earlier)) : seen);
    const { value: changed, error } = tryTo(() => dialog.changes(fields));
    const isChosen = isOtherTable || typed.columns;
    const column = asEntries({ ...byRole(earlier), ...typed.columns });
    const guesses = (top?.unsure ?? []).filter((role) => top.columns[role] && !(role in byRole(column)));
    const node = h(
      "div",
      { class: "stack", onkeydown: keepEnter },
      top && columnChoices(dialog, top, roles, headless),
      grid(fields.map((field) => dialog.field(field))),
    );
    return {
      node,
      error,
      changes: { ...changed, ...("sheet" in typed && { sheet: typed.sheet }), ...(isChosen && { column }) },
      guesses: Object.fromEntries(guesses.map((role) => [role, top.columns[role]])),
    };
  };
}

/** Enter in a field must not accept what was read before. */
function keepEnter(event) {
  if (event.key === "Enter" && event.target.matches("input")) event.preventDefault();
}

function columnChoices(dialog, top, roles, headless) {
  const sheet = {
    key: "sheet",
    kind: "choice",
    label: session.server.labels.sheet,
    choices: top.sheets.map((name) => [name, name]),
  };
  const chooseSheet = (name) => dialog.type({ sheet: name, columns: undefined });
  const rows = top.rows.map((row) => previewRow(row, top));
  return [
    top.sheets.length > 1 &&
      grid(labelled(sheet, control(sheet, dialog.typed.sheet ?? top.sheet, chooseSheet))),
    h("div", { class: "preview", tabindex: 0 }, h("table", {}, rows)),
    top.rows.length &&
      checkbox(T.picker.noHeaders, headless, (isSo) => dialog.type({ headless: isSo, columns: undefined })),
    top.headers.length && grid(roles.map((role) => roleField(dialog, role, top))),
  ];
}

/** A dialog for an order or a train that was not understood. `read` gets the settings. */
export function chooseColumns(yard, { file, settings }, choices, read, error) {
  const describe = picker(file, choices);
  showDialog(yard, (dialog) => {
    const picked = describe(dialog, settings);
    function use() {
      if (picked.error) throw picked.error;
      const chosen = { ...settings, ...picked.changes };
      return read({ ...chosen, column: [...(chosen.column ?? []), ...asEntries(picked.guesses)] });
    }
    const body = dialog.form(use, picked.node, footer(submit(T.picker.use)));
    return { title: T.picker.title(file.name), body, wide: true, error };
  });
}

/** Without headers, the columns are called #1, #2 and so on. */
function numbered(top, columns) {
  const width = Math.max(0, ...top.rows.map(([, cells]) => cells.length));
  const headers = Array.from({ length: width }, (_, at) => `#${at + 1}`);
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
  return h(
    "tr",
    { class: number === header_row && "header" },
    h("th", {}, number),
    cells.map((cell) => h("td", {}, cell)),
  );
}

function roleField(dialog, role, { headers, columns }) {
  const title = session.server.columns[role];
  const choices = [["", T.picker.none], ...headers.map((header) => [header, header])];
  const chosen = dialog.typed.columns?.[role] ?? columns[role] ?? [""];
  const choose = (names) => dialog.type({ columns: { ...dialog.typed.columns, [role]: names } });
  const field = { key: `column ${role}`, kind: "choice", choices };
  const selects = chosen.map((header, part) =>
    control(field, header, (name) => choose(chosen.with(part, name)), {
      "aria-label": T.picker.part(title, part + 1),
    }),
  );
  const join = JOINABLE.includes(role) && button(T.picker.join, () => choose([...chosen, ""]), "link");
  return h("div", { class: "field" }, h("span", {}, title), selects, join);
}
