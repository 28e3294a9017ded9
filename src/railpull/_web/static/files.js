// Opens yard lists, orders and track lists, from a button or by dropping them.

import { ask, upload, yardRequest } from "./api.js";
import { $, notify } from "./dom.js";
import { READING, change, state } from "./store.js";

const ABOUT_CARS = ["hold", "immovable", "take"];

let server = { settings: {}, tracks: null, order: [], most_bytes: Infinity };
let opened = 0;

const without = (settings, keys) =>
  Object.fromEntries(Object.entries(settings).filter(([key]) => !keys.includes(key)));

export function openServed({ yard, tracks, settings, order }) {
  if (state().yard) notify([`Opened the server's ${yard.name}. Undo brings back your earlier work.`]);
  change(`Opened ${yard.name}`, { yard, tracks, settings, order });
}

/** Costs carry over to the next list. So do its columns, if they fit it too. */
async function openYard(yard, current) {
  const before = state();
  const general = without(before.settings, [...ABOUT_CARS, ...READING, "date-order"]);
  const plain = { yard, tracks: before.tracks ?? server.tracks, settings: { ...server.settings, ...general } };
  const alike = { ...plain, settings: { ...plain.settings, ...without(before.settings, ABOUT_CARS) } };
  const fits = before.yard && (await ask("yard", alike).then((read) => sameLayout(read), () => false));
  if (current()) change(`Opened ${yard.name}`, { ...(fits ? alike : plain), order: server.order });
}

/** Counting from the rear would fit any list, and must not carry over to one from elsewhere. */
function sameLayout({ reading }) {
  return Boolean(state().settings.column?.length) || reading.file === state().yard.name;
}

async function openExample(_, current) {
  const { yard, order_file } = await ask("example");
  const { lines } = await ask("order", { yard, order_file, settings: {} });
  if (current()) change("Opened the example", { yard, tracks: null, settings: {}, order: lines });
}

async function openOrder(order_file, current) {
  const { lines, named, warnings } = await ask("order", { ...yardRequest(state()), order_file });
  if (!current()) return;
  notify(warnings);
  change(`Opened ${order_file.name}`, { order: lines, settings: { ...state().settings, take: named } });
}

async function openTracks(tracks, current) {
  await ask("yard", { ...yardRequest(state()), tracks });
  if (current()) change(`Opened ${tracks.name}`, { tracks });
}

async function open(opener, file) {
  const turn = ++opened;
  notify([]);
  try {
    await opener(file && (await upload(file, server.most_bytes)), () => turn === opened);
  } catch (error) {
    $("settings").close();
    notify([error.message]);
  }
}

export function watchFiles(start) {
  server = start ?? server;
  const pickers = [
    ["yard-file", openYard, "open-yard", "choose-yard"],
    ["order-file", openOrder, "open-order"],
    ["tracks-file", openTracks, "open-tracks"],
  ];
  for (const [input, opener, ...buttons] of pickers) {
    for (const button of buttons) $(button).onclick = () => $(input).click();
    $(input).onchange = () => {
      if ($(input).files.length) open(opener, $(input).files[0]);
      $(input).value = "";
    };
  }
  $("example").onclick = () => open(openExample);
  addEventListener("dragover", (event) => {
    event.preventDefault();
    document.body.classList.add("dropping");
  });
  addEventListener("dragleave", () => document.body.classList.remove("dropping"));
  addEventListener("drop", (event) => {
    event.preventDefault();
    document.body.classList.remove("dropping");
    const [file] = event.dataTransfer.files;
    if (file) open(event.target.closest?.("#order") ? openOrder : openDropped, file);
  });
}

/** Dropped elsewhere than on the order, a file is a yard list, unless it only reads as an order. */
async function openDropped(file, current) {
  const { columns } = await ask("preview", { yard: file, settings: {} }).catch(() => ({}));
  if (!$("desk").hidden && columns && !columns.track && !columns.car && !columns.position) {
    const order = await ask("order", { ...yardRequest(state()), order_file: file }).catch(() => null);
    if (order?.lines.length) return openOrder(file, current);
  }
  return openYard(file, current);
}
