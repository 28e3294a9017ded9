// Opens yard lists, orders and track lists, from a button or by dropping them.

import { ask, overrule, upload, yardRequest } from "./api.js";
import { carriedOver } from "./carrying.js";
import { $, notify } from "./dom.js";
import { change, exchangeServed, state } from "./store.js";

let server = { settings: {}, tracks: null, order: [], most_bytes: Infinity };
let opened = 0;

/** Opens the server's yard list and settings, if they are new to this browser. */
export async function followServer() {
  server = await ask("start");
  overrule(server.settings);
  const { yard, tracks, settings, order } = server;
  const before = exchangeServed(server);
  const differs = (part) => JSON.stringify(before?.[part]) !== JSON.stringify(server[part]);
  if (!state().yard) {
    return yard && change(`Opened ${yard.name}`, { yard, tracks, settings, order });
  }
  if (yard && differs("yard")) await open(() => openYard(yard, () => true));
  if (before && (differs("settings") || differs("tracks"))) {
    const own = Object.entries(state().settings).filter(([key]) => !(key in before.settings));
    const list = differs("tracks") ? tracks : state().tracks;
    change("The server's new settings", { tracks: list, settings: { ...Object.fromEntries(own), ...settings } });
    notify(["The server's settings have changed, and now apply. Undo brings back the earlier ones."]);
  }
}

async function openYard(yard, current) {
  const { changes, notes } = await carriedOver(state(), yard, server);
  if (!current()) return;
  notify(notes.filter(Boolean));
  change(`Opened ${yard.name}`, changes);
}

async function openExample(_, current) {
  const { yard, order_file } = await ask("example");
  const { lines } = await ask("order", { ...yardRequest({ yard }), order_file });
  if (current()) change("Opened the example", { yard, tracks: null, settings: {}, order: lines });
}

async function openOrder(order_file, current) {
  const { lines, named, warnings } = await ask("order", { ...yardRequest(state()), order_file });
  if (!current()) return;
  notify(warnings);
  const { settings, filed } = state();
  const take = [...new Set([...(settings.take ?? []).filter((car) => !filed.includes(car)), ...named])];
  change(`Opened ${order_file.name}`, { order: lines, filed: named, settings: { ...settings, take } });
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

export function watchFiles() {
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
    const onTheOrder = Boolean(event.target.closest?.("#order"));
    if (file) open((content, current) => openDropped(content, current, onTheOrder), file);
  });
}

/** What a file is shows in its columns. If it does not, where it was dropped decides. */
async function openDropped(file, current, onTheOrder) {
  const { columns = {} } = await ask("preview", yardRequest({ yard: file })).catch(() => ({}));
  const readsAs = (route, part) => ask(route, { ...yardRequest(state()), ...part }).catch(() => null);
  if ($("desk").hidden || (columns.track && columns.type)) return openYard(file, current);
  if (columns.track && (await readsAs("yard", { tracks: file }))) return openTracks(file, current);
  const typesOnly = !columns.track && !columns.car && !columns.position;
  const isOrder = onTheOrder || (typesOnly && (await readsAs("order", { order_file: file }))?.lines.length);
  return isOrder ? openOrder(file, current) : openYard(file, current);
}
