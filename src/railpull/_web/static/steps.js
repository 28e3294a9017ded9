// The steps as the sheet has them, and the walk through them on the picture of the worked tracks.

import { $, counted, fill, h, redraw, row } from "./dom.js";
import { marksKey, typesKey } from "./key.js";
import { drawTracks, spotsIn, trackRow } from "./tracks.js";

const ENGINE = Symbol("engine");

let work = null;
let taken = 0; // steps
let spots = new Map(); // the cars that move, by their key

/** `live` says that the positions in the picture are those of the yard as it stands. */
export function showSteps(shown, live) {
  const same = JSON.stringify(work?.steps) === JSON.stringify(shown.steps);
  work = shown;
  redraw($("step-lines"), work.steps, () => work.steps.flatMap(lines));
  const coded = drawTracks($("worked"), work.tracks, { live: live && work.kind === "pull", worked: true });
  spots = new Map(
    spotsIn($("worked"))
      .filter(({ car }) => car.key)
      .map((spot) => [spot.car.key, spot]),
  );
  const cars = work.tracks.flatMap((track) => track.cars);
  fill($("worked-key"), [marksKey(cars, work.kind === "pull" ? "leaves" : "arrives"), typesKey(coded)]);
  arrange(same ? taken : 0);
}

/** The sheet repeats a remark with each step that moves the car. Here it stands once. */
function lines({ number, track, sign, count, uncouple_behind, on_engine, turn, notes }) {
  const fresh = notes.filter(
    (text) => !work.steps.slice(0, number - 1).some((step) => step.notes.includes(text)),
  );
  const wide = (text, className) =>
    h("tr", { className }, h("td"), h("td", { colSpan: 4 }, h("p", {}, text)));
  const line = row([String(number), track, `${sign} ${count}`, uncouple_behind, String(on_engine)], {
    className: "step",
  });
  line.classList.toggle(
    "storage",
    work.tracks.some(({ name }) => name === track),
  );
  line.onclick = () => go(number === taken ? 0 : number);
  return [turn && wide(turn, "turn"), line, ...fresh.map((text) => wide(text, "remark"))];
}

/** The cars that are not in their place in the picture after so many steps, by where they are. */
function elsewhere(steps) {
  const rows = new Map([[ENGINE, []], ...work.start.map(({ track, cars }) => [track, cars])]);
  for (const { action, track, cars } of work.steps.slice(0, steps)) {
    for (const [name, keys] of rows)
      rows.set(
        name,
        keys.filter((key) => !cars.includes(key)),
      );
    const away = cars.filter((key) => spots.get(key).track !== track);
    if (action === "pick") rows.set(ENGINE, [...rows.get(ENGINE), ...cars]);
    else rows.set(track, [...away, ...(rows.get(track) ?? [])]);
  }
  return [...rows].filter(([name, keys]) => name === ENGINE || keys.length);
}

function arrange(steps) {
  taken = steps;
  for (const { slot, button } of spots.values()) if (button.parentNode !== slot) slot.append(button);
  fill(
    $("sidings"),
    (taken ? elsewhere(taken) : []).map(([name, keys]) =>
      trackRow(
        name === ENGINE ? "On the engine" : name,
        keys.map((key) => spots.get(key).button),
      ),
    ),
  );
  $("sidings").style.setProperty("--car", $("worked").style.getPropertyValue("--car"));
  $("step-lines")
    .querySelectorAll(".step")
    .forEach((line, index) => line.classList.toggle("current", index + 1 === taken));
  $("step-on").disabled = taken === work.steps.length;
  $("step-back").disabled = $("step-reset").disabled = !taken;
  const step = work.steps[taken - 1];
  const doing = step?.action === "pick" ? ["pick up", "from"] : ["set out", "on"];
  $("step-text").textContent = step
    ? `Step ${taken}: ${doing[0]} ${counted(step.count, "car")} ${doing[1]} ${step.track}.`
    : "Follow the work on the tracks.";
}

function go(steps) {
  const cars = [...spots.values()].map(({ button }) => button);
  const [before, pressed] = [cars.map((car) => car.getBoundingClientRect()), document.activeElement];
  arrange(steps);
  if (pressed.disabled) $(taken ? "step-back" : "step-on").focus({ preventScroll: true });
  if (matchMedia("(prefers-reduced-motion: reduce)").matches) return;
  cars
    .map((car) => car.getBoundingClientRect())
    .forEach(({ left, top }, index) => {
      const from = `${before[index].left - left}px ${before[index].top - top}px`;
      if (from !== "0px 0px")
        cars[index].animate(
          { translate: [from, "0 0"], zIndex: [4, 4] },
          { duration: 500, easing: "ease-in-out" },
        );
    });
}

$("step-on").onclick = () => go(taken + 1);
$("step-back").onclick = () => go(taken - 1);
$("step-reset").onclick = () => go(0);
