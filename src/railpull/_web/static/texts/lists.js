// The words for taking in a list, and for choosing how it is read.

export const list = {
  startTitle: (name) => `Start a yard from ${name}`,
  start: "Start the yard",
  has: (summary) => `The list has ${summary}.`,
  newerTitle: (name) => `A newer list: ${name}`,
  sheetIsOpen: (sheet) => `Sheet ${sheet} is open. If the crew has worked it, confirm it first.`,
  accept: "Accept the list",
  yardWillHave: (summary) => `The yard will then have ${summary}.`,
  noCarDiffers: "No car differs.",
  showRows: "Show those rows",
  howToRead: "Sheet, columns and tracks to leave out",
};

export const picker = {
  choose: "Choose the columns",
  title: (name) => `Columns: ${name}`,
  use: "Use these columns",
  noHeaders: "There is no row of headers",
  none: "None",
  join: "+ join another column",
  part: (title, part) => (part > 1 ? `${title}, part ${part}` : title),
  findOut: "Find it out",
  dayFirst: "Day first",
  monthFirst: "Month first",
  theHead: "The head",
  theRear: "The rear",
  closeExample: "S-10; Depot*",
  onlyExample: "North*",
  holdWordsExample: "Out of service; Customs*",
};

export const offers = {
  earlierWork: (name) => `This browser holds earlier work on ${name}, with its order, marks and settings.`,
  importIt: "Import it",
  importEarlierWork: "Import this browser's earlier work",
  newerList: "The yard list that the server was started with has a newer version.",
  seeWhatDiffers: "See what differs",
};
