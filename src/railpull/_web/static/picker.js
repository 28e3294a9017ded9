// Lets the dispatcher choose the sheet and the columns from a preview of the file.

import { ask, yardRequest } from "./api.js";
import { $, fill, h, select } from "./dom.js";
import { changeSettings } from "./store.js";

const ROLES = {
  track: "Track (needed)",
  type: "Type (needed)",
  car: "Car number",
  position: "Position",
  length: "Length",
  since: "Arrival date",
  hold: "Held",
  immovable: "Immovable",
  take: "Named",
  unit: "Coupled unit",
};
const JOINABLE = ["track", "type", "car"];
const ENCODINGS = ["utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "gb18030"];

export async function showPicker(state, problem, signal) {
  const unread = { sheets: [], rows: [], headers: [], columns: {} };
  const preview = await ask("preview", yardRequest(state), signal).catch(() => unread);
  if (signal?.aborted) return;
  const { settings } = state;
  $("picker-title").textContent = `How to read ${state.yard.name}`;
  $("read-error").textContent = problem;
  fill($("preview"), [h("table", {}, ...preview.rows.map((row) => tableRow(row, preview)))]);

  const sheet = select(preview.sheets.map((name) => [name, name]), preview.sheet);
  const encoding = select([["", "Find it out"], ...ENCODINGS.map((e) => [e, e])], settings.encoding ?? "");
  const end = select([["head", "the head"], ["rear", "the rear"]], settings["count-from"] ?? "head");
  const close = h("input", { value: (settings.close ?? []).join("; "), placeholder: "S-10; Depot*" });
  const roles = preview.headers.length ? Object.keys(ROLES).map((role) => roleField(role, preview)) : [];
  fill($("picker-fields"), [
    preview.sheets.length > 1 && h("label", {}, "Sheet", sheet),
    ...roles.map(({ field }) => field),
    h("label", {}, "Positions count from", end),
    h("label", {}, "Encoding", encoding),
    h("label", {}, "Tracks to leave out", close),
  ]);

  const source = () => ({ sheet: sheet.value || null, encoding: encoding.value || null });
  sheet.onchange = encoding.onchange = async () => {
    await showPicker({ ...state, settings: { ...settings, ...source(), column: [] } }, "");
    $("preview").focus();
  };
  $("picker-form").onsubmit = (event) => {
    event.preventDefault();
    const earlier = (role) => (settings.column ?? []).some((entry) => entry.startsWith(`${role}=`));
    const chosen = roles.filter(({ role, header, found }) => header() !== found || earlier(role));
    changeSettings("Chose the columns", {
      ...source(),
      column: chosen.map(({ role, header }) => `${role}=${header()}`),
      "count-from": end.value,
      close: close.value.split(";").map((name) => name.trim()).filter(Boolean),
    });
  };
}

function tableRow([number, cells], { header_row }) {
  const className = number === header_row ? "header" : "";
  return h("tr", { className }, h("th", {}, number && String(number)), ...cells.map((cell) => h("td", {}, cell)));
}

function roleField(role, { headers, columns, unsure }) {
  const choices = [["", "None"], ...headers.map((header) => [header, header])];
  const selects = [];
  const field = h("div", { className: "field" }, h("span", {}, ROLES[role]));
  const join = h("button", { type: "button", className: "join" }, "+ join another column");
  function add(header) {
    const choice = select(choices, header);
    choice.ariaLabel = selects.length ? `${ROLES[role]}, part ${selects.length + 1}` : ROLES[role];
    choice.required = !selects.length && ROLES[role].endsWith("(needed)");
    selects.push(choice);
    field.append(choice, ...(JOINABLE.includes(role) ? [join] : []));
    return choice;
  }
  (columns[role] ?? [""]).forEach(add);
  join.onclick = () => add("").focus();
  const header = () => selects.map((choice) => choice.value).filter(Boolean).join("+");
  return { role, field, header, found: unsure.includes(role) ? null : header() };
}
