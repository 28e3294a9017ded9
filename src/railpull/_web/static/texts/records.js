// The words of the report and of the backups.

import { dayName } from "./grammar.js";

export const report = {
  period: "Period",
  periods: {
    recent: "The last 30 days",
    thisMonth: "This month",
    lastMonth: "Last month",
    thisYear: "This year",
    other: "Other days",
  },
  from: "First day",
  to: "Last day",
  by: "Also sum up by",
  byNothing: "Nothing else",
  making: "Making the report…",
  print: "Print the report",
  workbook: "Save for Excel",
  workbookHelp: "With a row for each stay of a car",
  fileName: ({ name, today }, { from, to }) => `${name} report ${from && `${from} `}to ${to || today}`,
};

export const backups = {
  save: "Save a backup",
  saveHelp: "The whole yard as it is now, with its settings and history",
  lastMade: (day, today) =>
    `The last daily backup was made ${day === today ? "today" : `on ${dayName(day)}`}.`,
  noneKnown: "No daily backup was found.",
  goTo: (folder) => `The first change of each day leaves a copy in ${folder}`,
  noFolder: "This yard has no backup folder. If the disk fails, the yard and its history are lost.",
  onlyLocal: "The folder can be set only at the PC on which railpull runs.",
  failed: (why) => `The backup has failed. ${why}`,
  lookAgain: "Look again",
  offer: "Where should this yard's daily backups go?",
  chooseFolder: "Choose a backup folder",
  changeFolder: "Change the backup folder",
  folderTitle: "Daily backups",
  folderAdvice:
    "Name a folder on another drive, such as a network drive or a USB disk that stays plugged in.",
  folder: "Backup folder",
  folderHelp:
    "Its whole path, such as E:\\Backups. You can copy it from the address bar of your file manager.",
  folderFails: (warnings) => `The folder was saved, but it does not work.\n${warnings.join("\n")}`,
  stop: "Make no backups",
  copiesHelp: "Each copy has the yard as it stood after the first change of its day.",
  columns: ["Copy of", ""],
  restore: "Restore a backup",
  restoreThis: "Restore",
  restoreOf: (day) => `Restore the copy of ${dayName(day)}`,
  restoreTitle: "Restore this backup?",
  restoreDay: (day) => `This is the copy of ${dayName(day)}.`,
  restoreFile: (name, summary) => `${name} has ${summary}.`,
  restoreHelp: (what, summary) =>
    `${what} It takes the place of this yard${summary ? `, which has ${summary},` : ""} for everyone. ` +
    "What was recorded after the backup must be recorded again, and Undo does not take this back. " +
    "The yard's present file is kept on the server.",
  restoreIt: "Yes, restore it",
  isNoBackup: (name) => `${name} is no backup of a yard. Choose a file whose name ends in .db.`,
  damaged: "Take the newest file from the yard's backup folder, or one that you have saved.",
  startTitle: "Start a yard from a backup",
};
