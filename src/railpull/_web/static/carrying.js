// Decides what of the dispatcher's work carries over to a newly opened yard list.

import { ask, yardRequest } from "./api.js";
import { FLAGS } from "./yard.js";

const READING = ["column", "sheet", "encoding", "count-from", "date-order", "close", "only"];
const MARKS = Object.keys(FLAGS);

const read = (state) => ask("yard", yardRequest(state)).catch(() => null);
const headers = ({ reading }) => JSON.stringify([reading.columns, reading.other_columns]);

/** All of it, if the list is the next version of the open one. Otherwise only costs and rules. */
export async function carriedOver(before, yard, server) {
  const old = before.yard && (await read(before));
  for (const sheet of old ? new Set([before.settings.sheet, null]) : []) {
    const settings = { ...before.settings, sheet };
    const next = await read({ ...before, yard, settings });
    if (next && headers(next) === headers(old)) return nextVersion(yard, settings, next);
  }
  const ofTheOldList = [...MARKS, ...READING];
  const general = Object.entries(before.settings).filter(([key]) => !ofTheOldList.includes(key));
  const settings = { ...server.settings, ...Object.fromEntries(general) };
  const note = old && "This list has other columns, so the order, marks and closed tracks start anew.";
  return { changes: { yard, tracks: server.tracks, settings, order: server.order }, notes: [note] };
}

function nextVersion(yard, settings, { tracks, closed, report }) {
  // A car that is known only by its place may be another car by now.
  const numberAt = ({ track, position }) =>
    [...tracks, ...closed].find(({ name }) => name === track)?.cars[position - 1].id;
  const kept = report.marks.filter((mark) => numberAt(mark) && mark.car !== `${mark.track}/${mark.position}`);
  const dropped = report.marks.filter((mark) => !kept.includes(mark)).map(({ car }) => car);
  const marks = MARKS.map((flag) => [flag, kept.filter((mark) => mark.flag === flag).map(({ car }) => car)]);
  const notes = [
    `${yard.name} has the same columns, so the order, the settings and the marks carry over.`,
    dropped.length && `These marked cars were not found again: ${dropped.join(", ")}.`,
  ];
  return { changes: { yard, settings: { ...settings, ...Object.fromEntries(marks) } }, notes };
}
