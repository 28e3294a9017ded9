// Takes in a yard list. What was read, and what differs, is shown before anything is stored.

import { ask, askOnce, latestOnly } from "./api.js";
import { footer, form, showDialog, showError, submit } from "./dialog.js";
import { button, buttons, fill, h, quiet } from "./dom.js";
import { store } from "./draft.js";
import { carGroups } from "./history.js";
import { field, textInput } from "./inputs.js";
import { notify } from "./notices.js";
import { picker } from "./picker.js";
import { at, session, write } from "./session.js";

const CHOICES = {
  roles: "track type car position length since hold immovable take unit reason remark".split(" "),
  options: ["close", "only", "count-from", "hold-words", "date-order", "since", "encoding"],
};

/** With `atOnce`, the dialog opens only if the list cannot be read as it is. */
export async function startYard(file, given = {}, done = () => {}) {
  const { tracks = null, order = {}, atOnce } = given;
  const name = textInput("name", { value: given.name ?? file.name.replace(/\.\w+$/, ""), required: true });
  async function create(settings, shown = []) {
    const { id, warnings } = await askOnce("yards", { name: name.value, file, tracks, settings });
    store(id, null);
    store(id, order);
    notify(
      "",
      warnings.filter((text) => !shown.includes(text)),
    );
    location.hash = `${id}/pull`;
    done();
  }
  if (
    atOnce &&
    (await create(given.settings).then(
      () => true,
      () => false,
    ))
  )
    return;
  await review({
    title: `Start a yard from ${file.name}`,
    file,
    settings: given.settings ?? {},
    route: "yards/difference",
    top: field(session.server.labels.name, name),
    accepting: "Start the yard",
    accept: (settings, { warnings }) => create(settings, warnings),
  });
}

export async function takeNewerList(file, done = () => {}) {
  const { close, only, ...remembered } = session.yard.reading; // closed tracks stay closed anyway
  const open = session.yard.sheets.map(
    ({ sheet }) => `Sheet ${sheet} is open. If the crew has worked it, confirm it first.`,
  );
  await review({
    title: `A newer list: ${file.name}`,
    file,
    settings: {},
    remembered,
    route: at("difference"),
    top: open.map((text) => h("p", { className: "warning" }, text)),
    accepting: "Accept the list",
    accept: (settings, { revision }) => write("import", { file, settings }, revision, true).then(done),
  });
}

async function review({ title, file, settings, remembered, route, top, accepting, accept }) {
  const [result, go, latest] = [h("div", { className: "stack" }), submit(accepting), latestOnly()];
  const how = h("details", {}, h("summary", {}, "Sheet, columns and tracks to leave out"));
  let seen = null;

  async function read() {
    go.disabled = true;
    const { answer, error } = (await latest((signal) => ask(route, { file, settings }, signal))) ?? {};
    if (!(answer || error) || !result.isConnected) return;
    [seen, go.disabled] = [answer, !answer];
    how.open ||= Boolean(error);
    fill(result, answer ? difference(answer) : []);
    showError(error);
  }
  async function run() {
    try {
      await accept(settings, seen);
    } catch (error) {
      if (error.kind === "conflict") await read();
      throw error;
    }
  }
  function choose(chosen) {
    settings = { ...settings, ...chosen, afresh: true };
    read();
  }
  const { element, chosen } = await picker(file, remembered ?? settings, CHOICES, choose);
  how.append(element, buttons(button("Read again", () => choose(chosen()))));
  showDialog(title, [form(run, top, result, how, footer(go))], { size: "wide", lasting: true });
  await read();
}

function difference({ summary, warnings, groups, read, revision }) {
  const rows =
    read?.rows.length &&
    h(
      "ul",
      { className: "scrolls quiet" },
      read.rows.map((text) => h("li", {}, text)),
    );
  return [
    h(
      "p",
      { className: "lead" },
      revision ? `The yard will then have ${summary}.` : `The list has ${summary}.`,
    ),
    warnings.map((text) => h("p", { className: "warning" }, text)),
    revision && (groups.length ? carGroups(groups) : h("p", {}, "No car differs.")),
    read?.notes.map(quiet),
    rows && h("details", {}, h("summary", {}, "Show those rows"), rows),
  ];
}
