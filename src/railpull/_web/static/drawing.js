// Says when the page is drawn. Whatever changes some state calls `redraw`, and touches no element.

let draw = () => {};
let isDue = false;
let waiting = [];

export function drawWith(callback) {
  draw = callback;
}

/** Has the whole page drawn once, as soon as the running code has finished. */
export function redraw() {
  if (isDue) return;
  isDue = true;
  queueMicrotask(() => {
    isDue = false;
    draw();
    const tasks = waiting;
    waiting = [];
    for (const task of tasks) task();
  });
}

/** Runs a task that needs the elements, such as moving the focus, after the next drawing. */
export function afterDrawing(task) {
  waiting.push(task);
}
