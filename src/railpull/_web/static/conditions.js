// Chooses what the cars of an order line must be besides their type, such as of one owner.

import { footer, showDialog, submit } from "./dialog.js";
import { h, quiet } from "./dom.js";
import { grid } from "./fields.js";
import { question } from "./question.js";
import { at } from "./session.js";
import * as T from "./texts/index.js";

const PAUSE = 200; // milliseconds, for more to be typed

/** `keep` gets the conditions that were chosen for the line. */
export function chooseConditions(yard, { type, where }, keep) {
  const [askForValues, askForCount] = [question(), question()];
  showDialog(yard, (dialog) => {
    const route = at(yard, "supply");
    const values = askForValues(route, { lines: [{ type, where: [] }], values: true });
    const columns = (values.answer?.lines[0].columns ?? []).map((column) => columnField(column, where));
    const other = {
      key: "where",
      kind: "list",
      label: T.conditions.other,
      help: T.conditions.otherHelp,
      value: where.filter((condition) => !columns.some(({ value }) => value === condition)),
    };
    const chosen = [...columns, other].flatMap((field) => dialog.read(field) ?? []);
    const count = askForCount(route, { lines: [{ type, where: chosen }] }, { pause: PAUSE });
    async function save() {
      const { error } = (await count.settled) ?? {};
      if (error?.kind === "input") throw error;
      keep(chosen);
    }
    const body = dialog.form(
      save,
      values.answer && !columns.length && quiet(T.conditions.noColumns),
      grid(columns.map((field) => dialog.field(field))),
      !values.busy && dialog.field(other),
      h(
        "p",
        { id: "serving", class: "lead", "aria-live": "polite" },
        count.answer && T.conditions.serving(count.answer.lines[0].available),
      ),
      footer(submit(T.conditions.use)),
    );
    return {
      title: T.conditions.title(type),
      body,
      wide: columns.length > 4,
      error: values.error ?? count.error,
    };
  });
}

function columnField({ column, values, unlisted }, where) {
  const choices = values.map(({ value, condition, count }) => [condition, T.conditions.value(value, count)]);
  const value = where.find((condition) => values.some((one) => one.condition === condition));
  return {
    key: `column ${column}`,
    kind: "choice",
    label: column,
    help: unlisted && T.conditions.unlisted(unlisted),
    choices: [["", T.conditions.any], ...choices],
    value,
  };
}
