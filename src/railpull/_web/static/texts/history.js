// The names of the tabs, and the words of the first screen and the history.

import { dayName, number } from "./grammar.js";

export const tabs = {
  pull: "Pull",
  arrivals: "Arrivals",
  yard: "Yard",
  cars: "Cars",
  history: "History",
  report: "Report",
  backups: "Backups",
};

export const welcome = {
  yourYards: "Your yards",
  title: "Drop a yard list here",
  help: "CSV, Excel, ODS or JSON, as you already have it. It needs a column for the track and one for the type of car. A backup of a yard will do too.",
  chooseFile: "Choose a file",
  example: "Open the example",
  isShared: "The server keeps each yard from day to day. Colleagues who open this page see the same yards.",
};

export const history = {
  exportYard: "Export the yard",
  exportCars: "Cars as CSV",
  exportCarsHelp: "The cars only, without what is known of the tracks",
  older: "Show older entries",
  numberHelp: "The number of the entry",
  doneOn: (day) => `On ${day}: `,
  cars: "Cars",
  reprint: "Reprint",
  sheetStates: { cancelled: "cancelled", open: "with the crew" },
  yardThen: "Yard then",
  yardThenTitle: (entry) => `The yard after entry ${entry}`,
  madeAt: ({ day, time, summary }) => `${dayName(day)}, ${time}: ${summary}`,
  earlier: "Entry before",
  later: "Entry after",
  export: "Export",
  yardThenHelp: "The yard as it stood after this entry",
  entry: (entry) => `Entry ${entry}`,
  carColumns: ["Car", "Type", "Track", ""],
  andMore: (count) => `And ${number(count)} more.`,
  fileName: ({ name, today }, entry) => `${name} ${entry ? `after entry ${entry}` : today}`,
  removeYard: "Remove this yard",
  removeTitle: (name) => `Remove ${name}?`,
  removeHelp:
    "It goes from this page for everyone, with its history. Its file is moved to “removed” in the server's data folder.",
  removeIt: "Remove the yard",
};
