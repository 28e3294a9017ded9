// The tab "Yard": every track, coloured by type or by days waited, with a search.

import { addCar, dateCars, showCar } from "./car_dialogs.js";
import { showDialog } from "./dialog.js";
import { $, button, counted, h, quiet, redraw, row, table } from "./dom.js";
import { chooseFile } from "./files.js";
import { takeNewerList } from "./importing.js";
import { marksKey, typesKey, waitKey } from "./key.js";
import { session } from "./session.js";
import { showSettings } from "./settings.js";
import { showTracks } from "./track_dialogs.js";
import { drawTracks, label, spotsIn } from "./tracks.js";

const standing = (tracks) =>
  tracks.flatMap(({ name, cars }) =>
    cars.map((car, at) => ({ car, track: name, position: at + 1, live: true })),
  );
const inView = () => session.yard.tracks.filter((track) => !track.closed || $("show-closed").checked);
const overdue = () => standing(inView()).filter(({ car }) => car.overdue);

export function showYard() {
  const { id, revision, summary, tracks, settings } = session.yard;
  const [byDays, closed] = [
    $("colours").querySelector(":checked").value === "days",
    tracks.filter((track) => track.closed),
  ];
  $("yard-title").textContent = summary;
  $("closed-label").hidden = !closed.length;
  $("closed-count").textContent = `Show ${counted(closed.length, "closed track")}`;
  $("show-overdue").textContent =
    "max-wait" in settings ? `${overdue().length} overdue` : "Set a longest wait";
  $("show-overdue").className = overdue().length ? "danger" : "link";
  const undated = standing(tracks).filter(({ car }) => !car.since).length;
  Object.assign($("date-cars"), {
    hidden: !byDays || !undated,
    textContent: `Give ${counted(undated, "car")} a date`,
  });
  const found = search();
  const shown = found?.tracks ?? inView();
  const coded = drawTracks($("all-tracks"), shown, { byDays });
  for (const { car, button } of spotsIn($("all-tracks")))
    button.classList.toggle("found", Boolean(found?.numbers.has(car.id)));
  redraw($("yard-key"), [id, revision, byDays, coded, shown.map(({ name }) => name)], () => {
    const cars = shown.flatMap((track) => track.cars);
    return [marksKey(cars), byDays ? waitKey() : typesKey(coded)];
  });
}

/** Spaces, dashes and the zeros after a North American mark do not count. */
const normal = (number) =>
  number
    .toUpperCase()
    .replace(/[^\p{L}\p{N}]/gu, "")
    .replace(/^([A-Z]+)0+/, "$1");

/** The tracks of that name, or else those with such a car. */
function search() {
  const [typed, { tracks }] = [$("query").value.trim().toLowerCase(), session.yard];
  $("found").textContent = "";
  if (!typed) return null;
  const named = tracks.filter(({ name }) => name.toLowerCase().includes(typed));
  const matches = (id) =>
    [normal(id), id.replace(/\D/g, "")].some((spelling) => spelling.includes(normal(typed) || typed));
  const cars =
    named.length && normal(typed).length < 4 ? [] : standing(tracks).filter(({ car }) => matches(car.id));
  const where =
    cars.length === 1
      ? `${cars[0].track}, position ${cars[0].position}`
      : cars.length && counted(cars.length, "car");
  $("found").textContent =
    [named.length && counted(named.length, "track"), where].filter(Boolean).join(", ") || "Not in the yard";
  const holding = new Set(cars.map(({ track }) => track));
  return {
    tracks: tracks.filter((track) => named.includes(track) || holding.has(track.name)),
    numbers: new Set(cars.map(({ car }) => car.id)),
  };
}

function showOverdue() {
  const limit = session.yard.settings["max-wait"];
  if (limit === undefined) return showSettings("max-wait");
  const lines = overdue()
    .sort((a, b) => b.car.days - a.car.days)
    .map((spot) =>
      row([
        button(label(spot), () => showCar(spot), "link"),
        spot.car.type,
        `${spot.track}, position ${spot.position}`,
        String(spot.car.days),
        spot.car.hold && h("span", { className: "quiet" }, "held"),
      ]),
    );
  showDialog(
    counted(lines.length, "overdue car"),
    [
      quiet(
        `They have waited more than ${counted(limit, "day")}. A plan sends them first, if their type is ordered.`,
      ),
      lines.length && table(["Car", "Type", "Stands on", "Days", ""], lines),
    ],
    { size: "wide" },
  );
}

$("colours").onchange = $("show-closed").onchange = $("query").oninput = showYard;
$("search").onsubmit = (event) => {
  event.preventDefault();
  $("all-tracks").querySelector(".found")?.focus();
};
$("show-overdue").onclick = showOverdue;
$("add-car").onclick = addCar;
$("date-cars").onclick = dateCars;
$("open-tracks").onclick = showTracks;
$("newer-list").onclick = () => chooseFile(takeNewerList);
