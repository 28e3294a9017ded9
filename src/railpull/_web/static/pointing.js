// Working on a picture: a car's details under the pointer, clicks, selecting, and the arrow keys.

import { details, label } from "./cars.js";
import { $, h, placeBeside, render } from "./dom.js";
import { afterDrawing } from "./drawing.js";
import { selectStretch, toggle } from "./selection.js";

let dragStart = null; // the car on which the mouse button went down

function hideTip() {
  $("tip").togglePopover(false);
}

/** Gives the handlers for the picture `id`. Its `options` are those of `picture`. */
export function pointing(id, yard, tracks, { selected, openCar, openTrack }) {
  afterDrawing(() => keepTabStop($(id)));

  function spotOf(element) {
    if (!element?.matches(".car")) return null;
    const { name, cars, first } = tracks.find(
      (track) => track.name === element.closest(".track").dataset.track,
    );
    const position = Number(element.dataset.position);
    return { car: cars[position - first], track: name, position };
  }

  function showTip(target) {
    const spot = spotOf(target);
    hideTip();
    if (!spot || ($("dialog").open && !$("dialog").contains(target))) return;
    $("tip").showPopover(); // a popover lies above an open dialog
    render($("tip"), [h("b", {}, label(spot)), `\n${details(yard, spot)}`]);
    placeBeside($("tip"), target);
  }

  function onclick({ target, shiftKey, ctrlKey, metaKey, detail }) {
    hideTip();
    const spot = spotOf(target);
    if (target.matches("button.name")) return openTrack(target.closest(".track").dataset.track);
    if (!spot) return;
    if (selected && shiftKey) selectStretch(yard, spot);
    else if (selected && (ctrlKey || metaKey || (selected.size && detail))) toggle(yard, spot);
    else openCar?.(spot);
  }

  function onpointerover({ target, buttons }) {
    showTip(target);
    const spot = spotOf(target);
    const isDragging = selected && buttons === 1 && spot && dragStart?.track === spot.track;
    if (isDragging && dragStart.position !== spot.position) selectStretch(yard, spot, dragStart);
  }

  function onkeydown(event) {
    const spot = selected && spotOf(event.target);
    if (spot && event.key === " ") {
      event.preventDefault();
      return toggle(yard, spot);
    }
    const next = neighbour(event);
    if (!next) return;
    event.preventDefault();
    next.focus();
    if (spot && event.shiftKey && spotOf(next)) selectStretch(yard, spotOf(next), spot);
  }

  /** A whole picture is one stop for the Tab key. */
  function onfocusin({ target, currentTarget }) {
    for (const button of currentTarget.querySelectorAll('[tabindex="0"]')) button.tabIndex = -1;
    target.tabIndex = 0;
    requestAnimationFrame(() => target.matches(":focus-visible") && showTip(target));
  }

  return {
    onclick,
    onkeydown,
    onfocusin,
    onpointerover,
    onpointerdown: ({ target }) => (dragStart = spotOf(target)),
    onkeyup: (event) => selected && event.key === " " && spotOf(event.target) && event.preventDefault(),
    onpointerleave: hideTip,
    onfocusout: hideTip,
  };
}

function keepTabStop(picture) {
  if (!picture?.querySelector('[tabindex="0"]'))
    picture?.querySelector("button")?.setAttribute("tabindex", 0);
}

function neighbour({ key, target, currentTarget }) {
  const stops = (track) => [...track.querySelectorAll("button")];
  const rows = [...currentTarget.children].filter((track) => track.querySelector("button"));
  const row = target.closest(".track");
  const [here, at] = [stops(row), stops(row).indexOf(target)];
  const across = (step) => {
    const there = stops(rows[rows.indexOf(row) + step] ?? row);
    return there[Math.min(at, there.length - 1)];
  };
  return {
    ArrowLeft: here[Math.max(at - 1, 0)],
    ArrowRight: here[at + 1] ?? here[at],
    ArrowUp: across(-1),
    ArrowDown: across(1),
    Home: here[0],
    End: here.at(-1),
  }[key];
}

addEventListener("pointerup", () => (dragStart = null));
addEventListener("wheel", hideTip, { passive: true });
addEventListener("hashchange", hideTip);
addEventListener("keydown", ({ key }) => key === "Escape" && hideTip());
