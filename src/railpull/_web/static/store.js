// The dispatcher's work: files, settings and order. It is kept in this browser, with its undo.
//
// A state is never changed in place: { yard, tracks, settings, order, filed, label }. `order` is a
// list of [type, quantity], `filed` are the cars that an order file named, and `label` says which
// change led to it.

const DEEPEST_UNDO = 100;
const FORMAT = 1;

export const EMPTY = { yard: null, tracks: null, settings: {}, order: [], filed: [], label: "" };

let history = [EMPTY];
let served = null;
let listener = () => {};

export const state = () => history.at(-1);
export const canUndo = () => history.length > 1;
export const onChange = (callback) => (listener = callback);

/** With `typing`, a run of changes under one label is undone as one. */
export function change(label, changes, typing = false) {
  const before = typing && canUndo() && state().label === label ? history.slice(0, -1) : history;
  remember([...before.slice(-DEEPEST_UNDO), { ...state(), ...changes, label }], label);
}

export function changeSettings(label, changes, typing) {
  change(label, { settings: { ...state().settings, ...changes } }, typing);
}

export function undo() {
  if (canUndo()) remember(history.slice(0, -1), `Undid “${state().label}”`);
}

export const forget = () => remember([EMPTY], "");

/** Brings back the last work. */
export async function restore() {
  const saved = await kept("readonly", (shelf) => shelf.get(location.pathname));
  if (saved?.format === FORMAT) ({ history, served } = saved);
}

/** Notes what the server offers now, and gives what it offered the last time. */
export function exchangeServed(now) {
  const before = served;
  served = now;
  return before;
}

const tabs = new BroadcastChannel(`railpull ${location.pathname}`);
tabs.onmessage = () => restore().then(() => listener(""));

function remember(states, label) {
  history = states;
  kept("readwrite", (shelf) => shelf.put({ format: FORMAT, history, served }, location.pathname))
    .then(() => tabs.postMessage("changed"));
  listener(label);
}

// Unlike localStorage, IndexedDB has room for a large yard list.
const database = new Promise((resolve, reject) => {
  const opening = indexedDB.open("railpull");
  opening.onupgradeneeded = () => opening.result.createObjectStore("work");
  opening.onsuccess = () => resolve(opening.result);
  opening.onerror = reject;
});

async function kept(mode, action) {
  try {
    const transaction = (await database).transaction("work", mode);
    const request = action(transaction.objectStore("work"));
    transaction.commit();
    await new Promise((oncomplete, onabort) => Object.assign(transaction, { oncomplete, onabort }));
    return request.result;
  } catch {
    dispatchEvent(new Event("railpull-unsaved"));
    return null;
  }
}
