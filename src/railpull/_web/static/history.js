// The tab "History": every entry of the ledger, with reprint, undo and export.

import { ask, askOnce, latestOnly } from "./api.js";
import { confirm, record, showDialog } from "./dialog.js";
import { $, button, fill, h, quiet, row, table } from "./dom.js";
import { store } from "./draft.js";
import { download } from "./files.js";
import { complain, notify, reporting } from "./notices.js";
import { at, session } from "./session.js";
import { reprint, saveWorkbook } from "./sheets.js";

const latest = latestOnly();
let shown = { state: "", entries: [] };

export async function showHistory() {
  const state = `${session.yard.id} ${session.yard.revision}`;
  if (state === shown.state) return;
  if (!shown.state.startsWith(session.yard.id)) fill($("entries"), []);
  await load(state, [], "entries");
}

async function load(state, newer, route) {
  const { answer, error } = (await latest((signal) => ask(at(route), null, signal))) ?? {};
  if (error) complain(error);
  if (!answer) return;
  const { entries } = (shown = { state, entries: [...newer, ...answer.entries] });
  fill(
    $("entries"),
    entries.map((entry, index) => [
      entry.day !== entries[index - 1]?.day && h("h3", {}, dayName(entry.day)),
      line(entry),
    ]),
  );
  $("older").hidden = entries.at(-1).number === 1;
}

const dayName = (day) => new Date(`${day}T12:00`).toLocaleDateString("en-GB", { dateStyle: "full" });

function line(entry) {
  const { number, time, day, done_on, summary, undone, has_cars, has_sheet } = entry;
  return h(
    "div",
    { className: undone ? "entry undone" : "entry" },
    h("span", { className: "quiet" }, time, h("small", { title: "The number of the entry" }, String(number))),
    h("span", { className: "summary" }, done_on !== day && `On ${done_on}: `, summary),
    h(
      "p",
      { className: "links" },
      number === session.yard.undo?.number && button("Undo", askToUndo, "link"),
      has_cars && button("Cars", () => showCars(number), "link"),
      has_sheet && [
        button("Reprint", () => reprint(number), "link"),
        button("Workbook", () => saveWorkbook(entry), "link"),
      ],
      Object.assign(
        button("Export", () => saveYard("xlsx", number), "link"),
        { title: "The yard as it stood after this entry" },
      ),
    ),
  );
}

export function carGroups(groups) {
  return groups.map(({ title, count, cars }) =>
    h(
      "details",
      { open: count <= 10 || groups.length === 1 },
      h("summary", {}, h("b", {}, `${title}: ${count.toLocaleString("en")}`)),
      h(
        "div",
        { className: "scrolls" },
        table(
          ["Car", "Type", "Track", ""],
          cars.map(({ id, type, place, note }) => row([id || "no number", type, place, note])),
        ),
        count > cars.length && quiet(`And ${(count - cars.length).toLocaleString("en")} more.`),
      ),
    ),
  );
}

const showCars = reporting(async (number) => {
  const { summary, groups } = await ask(at(`entries/${number}`));
  showDialog(`Entry ${number}`, [h("p", {}, summary), carGroups(groups)], { size: "wide" });
});

const saveYard = reporting((kind, entry) => {
  const { name, today } = session.yard;
  return download(
    at(`export/${kind}${entry ? `?entry=${entry}` : ""}`),
    `${name} ${entry ? `after entry ${entry}` : today}.${kind}`,
  );
});

/** The last change may be a colleague's, so it is named first. */
export function askToUndo() {
  const { day, time, summary } = session.yard.undo;
  confirm(
    "Undo the last change?",
    `${day === session.yard.today ? "Today" : day}, ${time}: ${summary}`,
    "Undo it",
    () => record("undo"),
  );
}

$("older").onclick = () => load(shown.state, shown.entries, `entries?before=${shown.entries.at(-1).number}`);
$("export-xlsx").onclick = () => saveYard("xlsx");
$("export-csv").onclick = () => saveYard("csv");
$("backup").onclick = reporting(() =>
  download(at("backup"), `${session.yard.name} ${session.yard.today}.db`),
);
$("remove-yard").onclick = () => {
  const { id, name, revision } = session.yard;
  const text =
    "It goes from this page for everyone, with its history. Its file is moved to “removed” in the server's data folder.";
  confirm(`Remove ${name}?`, text, "Remove the yard", async () => {
    notify((await askOnce(at("remove"), { revision })).summary);
    store(id, null);
    location.hash = "yards";
  });
};
