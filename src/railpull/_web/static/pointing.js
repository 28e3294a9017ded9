// Working on the picture: details, arrow keys, search, and the rules on cars and tracks.

import { $, counted, fill, h, placeBeside } from "./dom.js";
import { changeSettings, state } from "./store.js";
import { allSpots, closedTracks, details, filterTracks, keepOneTabStop, label, spotOf } from "./yard.js";

const ACTIONS = {
  hold: ["Hold: never send it", "Release the hold", "Held", "Released"],
  take: ["Name it: send this very car", "Do not name it", "Named", "No longer named"],
  immovable: ["Mark it immovable", "Let it be moved again", "Marked immovable", "Made movable"],
};

function showTip({ target }) {
  const spot = spotOf(target);
  $("tip").hidden = !spot || $("car-menu").open;
  if (!spot) return;
  fill($("tip"), [h("b", {}, label(spot)), `\n${details(spot)}`]);
  placeBeside($("tip"), target);
}

function hideTip() {
  $("tip").hidden = true;
}

function openMenu(spot) {
  $("car-title").textContent = label(spot);
  $("car-details").textContent = details(spot);
  fill($("car-actions"), Object.keys(ACTIONS).map((flag) => action(spot, flag)));
  $("car-menu").showModal();
  placeBeside($("car-menu"), spot.button);
  hideTip();
}

function action(spot, flag) {
  const [set, lift, wasSet, wasLifted] = ACTIONS[flag];
  if (spot.car[flag]) return h("button", { disabled: true }, `${wasSet} in the yard list`);
  const entry = spot.marks[flag];
  function onclick() {
    const others = (state().settings[flag] ?? []).filter((car) => car !== entry);
    const changes = { [flag]: entry ? others : [...others, label(spot)] };
    changeSettings(`${entry ? wasLifted : wasSet} ${label(spot)}`, changes);
    $("car-menu").close();
  }
  return h("button", { onclick }, entry ? lift : set);
}

function toggleTrack(name) {
  const [closed, { close }] = [closedTracks(), state().settings];
  if (!closed.includes(name)) {
    return changeSettings(`Closed track ${name}`, { close: [...new Set([...(close ?? []), name])] });
  }
  // A pattern may have closed it, so the others are named one by one.
  changeSettings(`Opened track ${name}`, { close: closed.filter((other) => other !== name), only: [] });
}

function moveFocus(event) {
  const rows = [...$("tracks").querySelectorAll(".track:not([hidden])")];
  const row = event.target.closest(".track");
  const stops = (track) => [...track.querySelectorAll("button")];
  const [here, at] = [stops(row), stops(row).indexOf(event.target)];
  const across = (step) => {
    const there = stops(rows[rows.indexOf(row) + step] ?? row);
    return there[Math.min(at, there.length - 1)];
  };
  const next = {
    ArrowLeft: here[Math.max(at - 1, 0)],
    ArrowRight: here[at + 1] ?? here[at],
    ArrowUp: across(-1),
    ArrowDown: across(1),
    Home: here[0],
    End: here.at(-1),
  }[event.key];
  if (!next) return;
  event.preventDefault();
  next.focus();
}

/** Spaces, dashes and the zeros after a North American mark do not count. */
const normal = (number) =>
  number.toUpperCase().replace(/[^\p{L}\p{N}]/gu, "").replace(/^([A-Z]+)0+/, "$1");

export function search() {
  const query = normal($("query").value);
  const spellings = (spot) => [normal(label(spot)), spot.car.id.replace(/\D/g, "")];
  const found = allSpots().filter((spot) => query && spellings(spot).some((id) => id.includes(query)));
  for (const { button } of allSpots()) button.classList.remove("found");
  for (const { button } of found) button.classList.add("found");
  const where = found.length === 1 ? `${found[0].track}, position ${found[0].car.position}` : counted(found.length, "car");
  $("found").textContent = !query ? "" : found.length ? where : "Not on an open track";
  return found;
}

$("query").oninput = search;
$("search").onsubmit = (event) => {
  event.preventDefault();
  const [first] = search();
  if (!first) return;
  if (!first.button.offsetParent) $("worked-only").click();
  first.button.focus();
};
$("worked-only").onchange = filterTracks;
$("picture").onclick = ({ target }) => {
  if (spotOf(target)) openMenu(spotOf(target));
  else if (target.dataset.track) toggleTrack(target.dataset.track);
};
$("tracks").onkeydown = moveFocus;
$("tracks").addEventListener("focusin", (event) => {
  keepOneTabStop(event.target);
  requestAnimationFrame(() => document.activeElement === event.target && showTip(event));
});
$("tracks").addEventListener("focusout", hideTip);
$("picture").onpointerover = showTip;
$("picture").onpointerleave = hideTip;
addEventListener("wheel", hideTip, { passive: true });
addEventListener("keydown", ({ key }) => key === "Escape" && hideTip());
for (const dialog of document.querySelectorAll("dialog")) {
  dialog.addEventListener("pointerdown", ({ clientX: x, clientY: y, target }) => {
    const { left, right, top, bottom } = dialog.getBoundingClientRect();
    if (target === dialog && (x < left || x > right || y < top || y > bottom)) dialog.close();
  });
}
