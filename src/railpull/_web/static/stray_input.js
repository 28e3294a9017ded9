// Keeps a double click, or a key that is held down, from working whatever appears under it.

let firstTarget = null;
let isStray = false;

function swallow(event) {
  event.preventDefault();
  event.stopPropagation();
}

/** The second press of a double click counts only on the element that took the first. */
function press(event) {
  if (event.detail <= 1) firstTarget = event.target;
  isStray = event.target !== firstTarget;
  if (isStray) swallow(event);
}

export function guardAgainstStrayInput() {
  const early = { capture: true };
  addEventListener("mousedown", press, early);
  addEventListener("click", (event) => isStray && event.detail > 1 && swallow(event), early);
  addEventListener(
    "keydown",
    (event) => event.key === "Enter" && event.repeat && !event.target.matches("textarea") && swallow(event),
    early,
  );
}
