// The words that every screen uses.

import { number } from "./grammar.js";

export const frame = {
  tabs: "The day",
  otherYard: "Choose another yard",
  changedElsewhere: (summary) => `Changed elsewhere: ${summary}`,
  wasReplaced: ({ day, time }) =>
    `The yard was restored from a backup, or replaced. Its last entry is now that of ${day} at ${time}. ` +
    "Look in History for what must be entered again.",
  save: "Save",
  clear: "Clear",
  goBack: "Cancel",
  close: "Close",
  dismiss: "Dismiss",
};

export const server = {
  isLost: "The server does not answer. Check that it is running. What you have typed is kept.",
  isBack: "The connection broke off, and is back. Try again: nothing is recorded twice.",
  failed: (status, reason) => `The server answered ${status}: ${reason}.`,
  needsToken: "This server needs its token",
  tokenHelp: "It was printed when the server was started, at the end of the address. Ask whoever started it.",
  token: "Token",
  open: "Open",
};

export const field = {
  fault: (label, reason) => `${label}: ${reason}`,
  isRequired: "this is empty. Fill it in.",
  noCount: (text) => `“${text}” is not a whole number of 0 or more. Type digits only, such as 8.`,
  noNumber: (text) => `“${text}” is not a number of 0 or more. Type one such as 1500 or 15.7.`,
  noDate: "this is not a whole date. Give the day, the month, and the year in four digits.",
  tooLarge: (most) => `this is too large. Type at most ${number(most)}.`,
  listHelp: (help) => `${help} Separate several with a semicolon.`,
  inUnit: (label, unit) => `${label} in ${unit}`,
};

export const file = {
  open: "Open file",
  tooLarge: (name, megabytes) => `${name} is too large. The limit is ${megabytes} MB.`,
  unreadable: (name) => `${name} cannot be read. Choose a file, not a folder.`,
  paper: "Page for printing",
};

export const undo = {
  undo: "Undo",
  undoTitle: "Undo the last change?",
  undoIt: "Undo it",
  redo: "Redo",
  redoTitle: "Redo what was undone?",
  redoIt: "Redo it",
  entry: ({ day, time, summary }, isToday) => `${isToday ? "Today" : day}, ${time}: ${summary}`,
};

export const settings = {
  title: "Settings",
  isFixed: "Set when the server was started.",
};
