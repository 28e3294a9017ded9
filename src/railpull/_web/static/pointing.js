// Working on a picture: a car's details under the pointer, clicks, and the arrow keys.

import { showCar } from "./car_dialogs.js";
import { $, fill, h, placeBeside } from "./dom.js";
import { showTrack } from "./track_dialogs.js";
import { details, focusOn, label, spotOf } from "./tracks.js";

function showTip({ target }) {
  const spot = spotOf(target);
  $("tip").hidden = !spot || $("dialog").open;
  if (!spot) return;
  fill($("tip"), [h("b", {}, label(spot)), `\n${details(spot)}`]);
  placeBeside($("tip"), target);
}

function hideTip() {
  $("tip").hidden = true;
}

/** The car's track may be drawn anew while its dialog is open, and the focus would be lost. */
function refocus(picture, spot) {
  $("dialog").onclose = null;
  if (!spot.button.isConnected) focusOn(picture, spot);
}

function click({ target, currentTarget }) {
  hideTip();
  $("dialog").onclose = spotOf(target) ? () => refocus(currentTarget, spotOf(target)) : null;
  if (spotOf(target)) showCar(spotOf(target));
  else if (target.dataset.track) showTrack(target.dataset.track);
}

function moveFocus(event) {
  const rows = [...event.currentTarget.children];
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

/** A whole picture is one stop for the Tab key. */
function takeFocus(event) {
  for (const button of event.currentTarget.querySelectorAll('[tabindex="0"]')) button.tabIndex = -1;
  event.target.tabIndex = 0;
  requestAnimationFrame(() => event.target.matches(":focus-visible") && showTip(event));
}

for (const picture of document.querySelectorAll(".tracks")) {
  Object.assign(picture, {
    onclick: click,
    onkeydown: moveFocus,
    onpointerover: showTip,
    onpointerleave: hideTip,
  });
  picture.addEventListener("focusin", takeFocus);
  picture.addEventListener("focusout", hideTip);
}
addEventListener("wheel", hideTip, { passive: true });
addEventListener("hashchange", hideTip);
addEventListener("keydown", ({ key }) => key === "Escape" && hideTip());
