// What can be done with the selected cars. Each action is one entry in the ledger.

import { holdCars, moveCars, orderCars, releaseCars, removeCars } from "./car_actions.js";
import { referenceTo } from "./cars.js";
import { button, buttons, h } from "./dom.js";
import { clearSelection, selectedSpots } from "./selection.js";
import * as T from "./texts/index.js";

export function selectionBar(yard) {
  const spots = selectedSpots(yard);
  if (!spots.length) return null;
  const references = () => spots.map((spot) => referenceTo(yard, spot));
  const choice = (text, open, className) => button(text, () => open(yard, references()), className);
  return h(
    "div",
    { id: "selection", role: "toolbar", "aria-label": T.selection.title },
    h("b", { "aria-live": "polite" }, T.selection.count(spots.length)),
    buttons(
      choice(T.selection.order, orderCars),
      choice(T.selection.move, moveCars),
      choice(T.selection.hold, holdCars),
      spots.some(({ car }) => car.hold || car.immovable) && choice(T.selection.release, releaseCars),
      choice(T.selection.remove, removeCars, "danger"),
    ),
    button(T.selection.clear, clearSelection, "link"),
  );
}
