// The columns of the table of cars, and the order into which each puts them.
//
// A column is { key, title, value(spot) }. A `value` is a text, a number, or blank. One of the
// list's own columns also has its `header`.

import { MARKS } from "./cars.js";
import * as T from "./texts/index.js";

const collator = new Intl.Collator(T.LANGUAGE, { numeric: true });

const isBlank = (value) => value === undefined || value === "";

export const cellText = (column, spot) => String(column.value(spot) ?? "");

/** Gives the columns for these cars. Those with a role are left out if no car has a value. */
export function columnsOf(yard, spots) {
  const closed = new Set(yard.tracks.filter((track) => track.closed).map(({ name }) => name));
  const titles = T.cars.columns(yard.length_unit);
  const column = (key, value = ({ car }) => car[key]) => ({ key, title: titles[key], value });
  const marks = ({ car, track }) =>
    T.cars.marks(
      MARKS.filter((mark) => car[mark]).map((mark) => T.marks[mark]),
      closed.has(track),
    );
  const optional = [
    { ...column("length"), isNumber: true },
    column("since"),
    { ...column("days"), isNumber: true },
    column("marks", marks),
    column("reason"),
    column("unit"),
    column("remark"),
  ];
  return [
    column("id"),
    column("type"),
    column("track", ({ track }) => track),
    { ...column("position", ({ position }) => position), isNumber: true },
    ...optional.filter(({ value }) => spots.some((spot) => !isBlank(value(spot)))),
    ...yard.columns.map(ownColumn),
  ];
}

function ownColumn(header) {
  const value = ({ car: { other = {} } }) => (Object.hasOwn(other, header) ? other[header] : "");
  return { key: `own ${header}`, title: header, header, value };
}

/**
 * Gives the cars in the order of a column. Blank cells come last, and equal ones keep their order.
 * `ascending` has the values of one of the list's own columns, which only the server can compare.
 */
export function sortedBy(spots, column, isDescending, ascending) {
  const values = spots.map(column.value);
  const compare = column.isNumber ? (a, b) => a - b : collator.compare;
  const inOrder = ascending ?? [...new Set(values)].filter((value) => !isBlank(value)).sort(compare);
  const ranks = new Map(inOrder.map((value, rank) => [value, isDescending ? -rank : rank]));
  return spots
    .map((spot, index) => ({ spot, rank: ranks.get(values[index]) ?? inOrder.length }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ spot }) => spot);
}
