// The tab "Report": the server's report on a period, as it prints.

import { messageOf, send } from "./api.js";
import { button, buttons, h, heading, problem, quiet } from "./dom.js";
import { redraw } from "./drawing.js";
import { control, labelled, read, tryTo } from "./fields.js";
import { download, print } from "./files.js";
import { reporting } from "./notices.js";
import { question } from "./question.js";
import { at } from "./session.js";
import * as T from "./texts/index.js";

const PAUSE = 250; // milliseconds, for more to be typed
const HALF_A_DATE = "?"; // a date box gives no text for that, as if it were blank
const AT_FIRST = { period: "recent", from: "", to: "", by: "" };

const askForReport = question(async (...request) => (await send(...request)).text());

let typed = AT_FIRST;

function type(changes) {
  typed = { ...typed, ...changes };
  redraw();
}

/** Gives the first and last day of each ready-made period. A blank leaves the day to the server. */
function periodsAt(today) {
  const [year, month] = today.split("-").map(Number);
  const day = (...parts) => new Date(Date.UTC(...parts)).toISOString().slice(0, 10);
  return {
    recent: { from: "", to: "" },
    thisMonth: { from: day(year, month - 1, 1), to: today },
    lastMonth: { from: day(year, month - 2, 1), to: day(year, month - 1, 0) },
    thisYear: { from: day(year, 0, 1), to: today },
  };
}

function fieldsOf(yard) {
  const columns = yard.columns.map((header) => [header, header]);
  return [
    { key: "from", kind: "date", label: T.report.from },
    { key: "to", kind: "date", label: T.report.to },
    columns.length && {
      key: "by",
      kind: "choice",
      label: T.report.by,
      choices: [["", T.report.byNothing], ...columns],
    },
  ].filter(Boolean);
}

function queryOf(fields) {
  const values = fields.map((field) => [field.key, read(field, typed[field.key])]);
  return new URLSearchParams(values.filter(([, value]) => value !== null));
}

export function reportTab(yard) {
  if (typed.yard !== yard.id) typed = { ...AT_FIRST, yard: yard.id };
  const fields = fieldsOf(yard);
  const { value: query, error: misread } = tryTo(() => queryOf(fields));
  const route = (kind) => at(yard, `report/${kind}?${query}`);
  const outcome = askForReport(misread ? null : route("html"), null, { yard, pause: PAUSE });
  const error = misread ?? outcome.error;
  const save = reporting(() => download(route("xlsx"), `${T.report.fileName(yard, typed)}.xlsx`));
  return h(
    "section",
    { id: "report", class: "card", "aria-label": T.tabs.report, "aria-busy": String(outcome.busy) },
    heading(
      h("div", { class: "row" }, periodChoice(yard), fields.map(fieldBox)),
      buttons(
        button(
          T.report.print,
          reporting(() => print(route("html"))),
          null,
          { disabled: Boolean(error) },
        ),
        button(T.report.workbook, save, null, { disabled: Boolean(error), title: T.report.workbookHelp }),
      ),
    ),
    error ? problem(messageOf(error)) : preview(outcome.answer),
  );
}

function periodChoice(yard) {
  const periods = periodsAt(yard.today);
  const field = {
    key: "period",
    kind: "choice",
    label: T.report.period,
    choices: Object.entries(T.report.periods),
  };
  return labelled(
    field,
    control(field, typed.period, (period) => type({ period, ...periods[period] })),
  );
}

function fieldBox(field) {
  const { key, kind } = field;
  if (kind !== "date")
    return labelled(
      field,
      control(field, typed[key], (text) => type({ [key]: text })),
    );
  function note({ target: { value, validity } }) {
    const text = validity.badInput ? HALF_A_DATE : value;
    if (text !== typed[key]) type({ [key]: text, period: "other" });
  }
  const shown = typed[key] === HALF_A_DATE ? "" : typed[key];
  return labelled(field, control(field, shown, null, { oninput: note, onblur: note }));
}

/** Each report gets a frame of its own. A frame that loaded another would add to the Back button. */
const preview = (page) =>
  page
    ? h("iframe", {
        id: "report-page",
        title: T.tabs.report,
        sandbox: "allow-same-origin",
        srcdoc: page,
        key: page,
      })
    : quiet(T.report.making);
