// The words of the table of cars.

import { counted, dayName, joined, number } from "./grammar.js";

const count = (listed, all) =>
  listed === all ? counted(all, "car") : `${number(listed)} of ${counted(all, "car")}`;

export const cars = {
  count,
  show: "Which cars",
  views: (held) => ({ all: "All", held: `Held (${number(held)})`, waiting: "Longest waiting" }),
  filter: "Filter the cars",
  filterExample: "Filter by any text, or by conditions such as type=Eanos and length<16",
  none: (view, query) =>
    ({ all: "The yard has no car", held: "No car is held", waiting: "No car has an arrival date" })[view] +
    (query ? ` among those with “${query}”.` : "."),
  columns: (unit) => ({
    id: "Car",
    type: "Type",
    track: "Track",
    position: "Position",
    length: `Length (${unit})`,
    since: "Arrived",
    days: "Days",
    marks: "Marks",
    reason: "Reason",
    unit: "Unit",
    remark: "Remark",
  }),
  marks: (marks, isClosed) => joined(...marks, isClosed && "track closed"),
  sortBy: (title) => `Sort by ${title}`,
  select: (car) => `Select ${car}`,
  selectAll: (listed) => `Select all ${number(listed)} listed`,
  selectedButHidden: (hidden) =>
    `The selection also has ${counted(hidden, "car")} that this list leaves out.`,
  rows: (first, last) => `Rows ${number(first)} to ${number(last)}`,
  previousPage: "Previous rows",
  nextPage: "Next rows",
  print: "Print this list",
  workbook: "Save for Excel",
  csv: "Save as CSV",
  fileName: ({ name, today }) => `${name} cars ${today}`,
  paperTitle: (yard, listed, all) => `${yard}: ${count(listed, all)}`,
  paperFacts: ({ today, revision }, view, query, column) =>
    [
      `${dayName(today)}, after entry ${revision}.`,
      { held: "Held cars only.", waiting: "Cars with an arrival date only." }[view],
      query && `Filter: ${query}.`,
      `Sorted by ${column}.`,
    ]
      .filter(Boolean)
      .join(" "),
};
