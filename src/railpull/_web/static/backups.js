// The tab "Backups": where the daily copies go, whether they are made, and the way back from one.

import { ask, askOnce, messageOf } from "./api.js";
import { confirm, footer, showDialog, submit } from "./dialog.js";
import { button, buttons, h, heading, problem, quiet, row, table } from "./dom.js";
import { forgetDraft } from "./draft.js";
import { redraw } from "./drawing.js";
import { chooseFile, download } from "./files.js";
import { recall, remember } from "./local.js";
import { notify, offer, reporting } from "./notices.js";
import { question } from "./question.js";
import { at, enter, session } from "./session.js";
import * as T from "./texts/index.js";

let askForBackups = question();

const backupsOf = (yard) => askForBackups(at(yard, "backups"), null, { yard });

/** The folder can change, or go missing, without any entry in the ledger. */
function lookAgain() {
  askForBackups = question();
  redraw();
}

addEventListener("hashchange", () => location.hash.endsWith("/backups") && lookAgain());

export function backupsTab(yard) {
  const { answer, error } = backupsOf(yard);
  return h(
    "section",
    { id: "backups", class: "card", "aria-labelledby": "backups-title" },
    heading(
      h("h2", { id: "backups-title" }, T.tabs.backups),
      buttons(saveBackupButton(yard), restoreButton(yard)),
    ),
    error && problem(messageOf(error)),
    answer && [folderLine(yard, answer), answer.days.length && copies(yard, answer.days)],
  );
}

export const saveBackupButton = (yard) =>
  button(T.backups.save, () => saveBackup(yard), null, { title: T.backups.saveHelp });

const saveBackup = reporting((yard) => download(at(yard, "backup"), `${yard.name} ${yard.today}.db`));

function folderLine(yard, { folder, days, may_set_folder }) {
  const choice = folder ? T.backups.changeFolder : T.backups.chooseFolder;
  return [
    h("p", { class: "lead" }, days.length ? T.backups.lastMade(days[0], yard.today) : T.backups.noneKnown),
    h("p", {}, folder ? T.backups.goTo(folder) : T.backups.noFolder),
    may_set_folder
      ? buttons(button(choice, () => askForFolder(yard, folder), !folder && "primary"))
      : quiet(T.backups.onlyLocal),
  ];
}

function copies(yard, days) {
  const restoring = (day) =>
    button(T.backups.restoreThis, () => askToRestore(yard, T.backups.restoreDay(day), { day }), "link", {
      "aria-label": T.backups.restoreOf(day),
    });
  const rows = days.map((day) => row([T.dayName(day), restoring(day)], { key: day }));
  return [quiet(T.backups.copiesHelp), table(T.backups.columns, rows)];
}

// The folder

const askedKey = (id) => `backup folder ${id}`;

/** Notes whether this browser need no longer ask for the backup folder of a yard. */
export function noteAsked(id, wasAsked = true) {
  remember(askedKey(id), wasAsked);
  redraw();
}

/** Gives what every tab says about backups: that the last one failed, or once that none is made. */
export function backupNotice(yard) {
  const { folder, failure, may_set_folder } = backupsOf(yard).answer ?? {};
  if (failure) {
    const again = button(T.backups.lookAgain, lookAgain, "link");
    return h("p", { id: "backup-failure", class: "warning" }, T.backups.failed(failure), " ", again);
  }
  if (folder || !may_set_folder || recall(askedKey(yard.id))) return null;
  const choose = button(T.backups.chooseFolder, () => askForFolder(yard, null));
  return offer(T.backups.offer, choose, () => noteAsked(yard.id));
}

function askForFolder(yard, value) {
  const field = {
    key: "folder",
    kind: "text",
    label: T.backups.folder,
    help: T.backups.folderHelp,
    value,
    required: true,
  };
  async function setFolder(folder) {
    const { summary, warnings } = await ask(at(yard, "backups/folder"), { folder });
    noteAsked(yard.id);
    lookAgain();
    if (warnings.length) throw new Error(T.backups.folderFails(warnings)); // so that it can be corrected
    notify(summary);
  }
  showDialog(yard, (dialog) => ({
    title: T.backups.folderTitle,
    body: dialog.form(
      () => setFolder(dialog.read(field)),
      h("p", {}, T.backups.folderAdvice),
      dialog.field(field, { autofocus: true }),
      footer(submit(T.frame.save), value && dialog.action(T.backups.stop, () => setFolder(null), "danger")),
    ),
  }));
}

// Restoring

/** Of a yard that is damaged, only the `id` is known. */
export const restoreButton = (yard) =>
  button(T.backups.restore, () => chooseFile((file) => restoreFile(yard, file)));

export async function restoreFile(yard, file) {
  const summary = await summaryOf(file);
  askToRestore(yard, T.backups.restoreFile(file.name, summary), { file });
}

export const isBackup = async (file) => (await ask("yards/look", { file })).kind === "backup";

async function summaryOf(file) {
  if (!(await isBackup(file))) throw new Error(T.backups.isNoBackup(file.name));
  return (await ask("yards/difference", { file })).summary;
}

function askToRestore(yard, what, backup) {
  const describe = ({ summary }) => ({
    title: T.backups.restoreTitle,
    text: T.backups.restoreHelp(what, summary),
    doing: T.backups.restoreIt,
  });
  confirm(yard, describe, async (dialog) => {
    await dialog.write("backups/restore", backup);
    if (session.trouble) await enter(yard.id);
  });
}

/** Makes a yard of its own from a backup. Its name is the file's, without the day of the copy. */
export async function startFromBackup(file) {
  const summary = await summaryOf(file);
  const value = file.name.replace(/([ -]\d{4}-\d\d-\d\d.*)?\.\w+$/, "");
  const name = { key: "name", kind: "text", label: session.server.labels.name, value, required: true };
  async function create(dialog) {
    const { id, warnings } = await askOnce("yards", { name: dialog.read(name), file });
    forgetDraft(id);
    noteAsked(id, false);
    notify("", warnings);
    location.hash = `${id}/history`;
  }
  showDialog(null, (dialog) => ({
    title: T.backups.startTitle,
    body: dialog.form(
      () => create(dialog),
      h("p", {}, T.backups.restoreFile(file.name, summary)),
      dialog.field(name, { autofocus: true }),
      footer(submit(T.list.start)),
    ),
  }));
}
