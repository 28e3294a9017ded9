// Holding, releasing, moving, ordering and removing cars, one or many at a time.

import { find, label, trackOf } from "./cars.js";
import { footer, showDialog, submit } from "./dialog.js";
import { h, quiet, warning } from "./dom.js";
import { changeDraft, draftOf } from "./draft.js";
import { notify } from "./notices.js";
import { destinationList } from "./order_line.js";
import { clearSelection } from "./selection.js";
import { openSheet } from "./session.js";
import * as T from "./texts/index.js";

const LISTED_TRACKS = 12;

export const namesOf = (references) => references.map(({ car }) => car);

/** Gives the field for the reason of a hold. It starts with the one that the cars share. */
export function reasonField(spots) {
  const reasons = new Set(spots.map(({ car }) => car.reason ?? ""));
  const value = reasons.size === 1 ? [...reasons][0] : "";
  return { key: "reason", kind: "text", label: T.car.reason, placeholder: T.car.reasonExample, value };
}

/** A reason that was not touched is not sent, so that cars with different ones keep theirs. */
export function hold(dialog, references, spots, immovable) {
  const changes = dialog.changes([reasonField(spots)]);
  const reason = "reason" in changes ? (changes.reason ?? "") : undefined;
  return dialog.write("cars/hold", { cars: namesOf(references), reason, immovable });
}

export function trackField(yard, label, value) {
  const choices = yard.tracks.map((track) => [track.name, T.track.choice(track)]);
  return { key: "track", kind: "choice", label, choices, value, required: true };
}

export const positionField = (value) => ({
  key: "position",
  kind: "count",
  label: T.car.position,
  value,
  required: true,
});

export function closedTrackWarning(dialog, field) {
  const track = trackOf(dialog.yard, dialog.text(field));
  return track?.closed && warning(T.track.isClosed(track.name));
}

/** Adds cars to the order by name. A car that it names already gets the new destination. */
export function nameCars(yard, references, to = "") {
  const { order, addressed } = draftOf(yard.id);
  const others = order.named.filter(({ car }) => !namesOf(references).includes(car));
  const named = [...others, ...references.map((reference) => ({ ...reference, to, rank: "" }))];
  changeDraft(yard.id, { order: { ...order, named }, addressed: addressed || Boolean(to) });
  notify(T.selection.ordered(references.length, openSheet(yard, "pull")?.sheet));
}

/**
 * Makes a dialog about some cars. `describe(dialog, spots, references)` gives { title, body, doing, run }.
 * After a refusal because one of them has gone, it is about those that are left.
 */
const aboutCars = (describe) => (yard, chosen) =>
  showDialog(yard, (dialog) => {
    const references = chosen.filter((reference) => find(dialog.yard, reference));
    if (!references.length) return null;
    const spots = references.map((reference) => find(dialog.yard, reference));
    const { title, body, doing, run } = describe(dialog, spots, references);
    async function finish() {
      await run();
      clearSelection();
    }
    const go = submit(doing, "primary", { autofocus: true });
    return { title, body: dialog.form(finish, quiet(T.selection.cars(spots.map(label))), body, footer(go)) };
  });

export const holdCars = aboutCars((dialog, spots, references) => {
  const immovable = { key: "immovable", kind: "flag", label: T.selection.immovable };
  return {
    title: T.selection.holdTitle(spots.length),
    body: [dialog.field(reasonField(spots), { autofocus: true }), dialog.field(immovable)],
    doing: T.car.hold,
    run: () => hold(dialog, references, spots, dialog.read(immovable)),
  };
});

export const releaseCars = aboutCars((dialog, spots, references) => ({
  title: T.selection.releaseTitle(spots.length),
  doing: T.car.release,
  run: () => dialog.write("cars/release", { cars: namesOf(references) }),
}));

export const removeCars = aboutCars((dialog, spots, references) => ({
  title: T.selection.removeTitle(spots.length),
  doing: T.car.remove,
  run: () => dialog.write("cars/remove", { cars: namesOf(references) }),
}));

export const moveCars = aboutCars((dialog, spots, references) => {
  const track = trackField(dialog.yard, T.car.moveTo);
  const position = { ...positionField(1), help: T.car.positionHelp };
  const size = Math.max(2, Math.min(LISTED_TRACKS, track.choices.length));
  return {
    title: T.selection.moveTitle(spots.length),
    body: [
      h("p", {}, T.selection.moveHelp),
      dialog.field(track, { size, autofocus: true }),
      dialog.field(position),
      closedTrackWarning(dialog, track),
    ],
    doing: T.car.move,
    run: () => dialog.write("cars/move", { cars: namesOf(references), ...dialog.values([track, position]) }),
  };
});

export const orderCars = aboutCars((dialog, spots, references) => {
  const to = { key: "to", kind: "text", label: T.order.destination, help: T.selection.orderHelp };
  return {
    title: T.selection.orderTitle(spots.length),
    body: [dialog.field(to, { list: "places", autofocus: true }), destinationList(dialog.yard, "places")],
    doing: T.order.add,
    run: () => nameCars(dialog.yard, references, dialog.read(to) ?? ""),
  };
});
