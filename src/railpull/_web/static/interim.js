// Fills in what the server does not yet answer. Each part goes when its route comes.

import { recall, remember } from "./local.js";

const fieldsOf = (rows) => rows.map(([key, kind, label, more]) => ({ key, kind, label, ...more }));
const choices = (...values) => ({ default: values[0], choices: values.map((value) => [value, value]) });

function tables({ labels }) {
  const kinds = {
    count: ["lead-cars", "max-wait"],
    number: ["lead-length", "step-minutes", "head-cost", "block-cost", "depth-cost", "time-limit"],
    text: ["collect-track", "spare-track", "arrival-track", "cost-unit"],
    flag: ["partial"],
  };
  return {
    settings: fieldsOf([
      ...Object.entries(kinds).flatMap(([kind, keys]) => keys.map((key) => [key, kind, labels[key]])),
      [
        "language",
        "choice",
        labels.language,
        {
          default: "en",
          choices: [
            ["en", "English"],
            ["de", "Deutsch"],
          ],
        },
      ],
    ]),
    car: fieldsOf([
      ["id", "text", "Car number"],
      ["type", "text", "Type"],
      ["length", "number", "Length", { length: true }],
      ["since", "date", "Arrival date"],
      ["remark", "text", "Remark for the crew"],
    ]),
    track: fieldsOf([
      ["capacity", "count", "Capacity in cars"],
      ["length", "number", "Usable length", { length: true }],
      ["ends", "choice", "Worked from", choices("head", "both")],
      ["extra_cost", "number", "Extra cost of a block", { default: 0 }],
      ["closed", "flag", "Closed"],
    ]),
  };
}

let yard = null;

async function fates(ask, keys) {
  const { entries } = keys.length ? await ask(`yards/${yard.id}/entries?count=500`) : {};
  function fate(key) {
    const own = entries.filter(({ sheet, kind }) => sheet && sheet === recall(key) && kind !== "undo");
    if (!own.length) return null;
    const last = own.find(({ undone }) => !undone);
    return last ? ({ print: "open", drop: "cancelled" }[last.kind] ?? "done") : "undone";
  }
  return Object.fromEntries(keys.map((key) => [key, fate(key)]));
}

function find(text) {
  const has = (words) =>
    words.replace(/[ -]/g, "").toLowerCase().includes(text.replace(/[ -]/g, "").toLowerCase());
  const cars = yard.tracks.flatMap(({ name, cars }) =>
    cars.flatMap(({ id, type }, at) => (has(id) || has(type) ? { track: name, position: at + 1 } : [])),
  );
  return { cars, tracks: yard.tracks.map(({ name }) => name).filter(has) };
}

export const interim = (ask) => async (route, given, signal) => {
  const [path, query] = route.split("?");
  const body = given && { ...given };
  if (typeof body?.mark === "number") delete body.mark;
  if (typeof yard?.mark === "number") {
    if (path.endsWith("/find")) return find(new URLSearchParams(query).get("q"));
    if (body?.owed) body.lines = [...body.lines, ...yard.owed.lines];
    if (body?.owed) delete body.owed;
    if (body?.new) delete body.new;
  }
  const answer = await ask(route, body, signal);
  if (path === "yards" && !body)
    answer.labels = {
      "train-count-from": "Listed from the far end",
      "keep-engines": "Park engines too",
      part: "The list has only some of the tracks",
      ...answer.labels,
    };
  if (path === "yards" && !body) answer.fields ??= tables(answer);
  if (path === "yards/look")
    Object.assign(answer, { readable: answer.rows.length > 0, message: "This file is no table.", ...answer });
  if (path.endsWith("/sheets")) remember(body.request, answer.sheet);
  if ("revision" in answer) answer.mark ??= answer.revision;
  if (!answer.sheets || !answer.types) return answer;
  const owed = { lines: answer.left_over?.lines ?? [], named: [] };
  const own = (yard = { withdrawn: [], columns: [], owed, ...answer });
  own.printed ??= await fates(ask, new URLSearchParams(query).getAll("printed"));
  return own;
};
