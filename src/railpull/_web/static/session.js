// The open yard as the server has it, and the one way to write to it.
//
// `session.yard` is replaced, never changed, so whoever keeps it keeps what the user saw. The
// server is polled, so that a colleague's change shows in seconds.

import { ask, askOnce } from "./api.js";
import { followSheets, printRequests } from "./draft.js";
import { redraw } from "./drawing.js";
import { announce, notify } from "./notices.js";
import * as T from "./texts/index.js";

const POLL = 2000; // milliseconds

/** `trouble` is the error of the last attempt to load the yard or the list of yards. */
export const session = { server: null, yard: null, trouble: null };

let [openId, turn, writing] = [null, 0, 0];

export const at = (yard, route) => `yards/${yard.id}/${route}`;
export const openSheet = (yard, kind) => yard.sheets.find((sheet) => sheet.kind === kind);

export async function loadServer() {
  session.server = await ask("yards");
  redraw();
  return session.server;
}

/** Opens a yard, or with null the list of yards. */
export async function enter(id) {
  [openId, session.yard, session.trouble] = [id, null, null];
  turn++;
  redraw();
  await noteTrouble(load);
}

async function load() {
  await loadServer();
  await refresh();
}

export async function refresh() {
  if (!openId) return;
  const own = ++turn;
  const query = new URLSearchParams(printRequests(openId).map((key) => ["printed", key]));
  const yard = await ask(`yards/${openId}?${query}`);
  if (own !== turn) return;
  followSheets(yard.id, yard.printed);
  session.yard = yard;
  redraw();
}

/**
 * Records a change, says so, and gives its entry. `seen` is the yard as the user saw it. The server
 * refuses the change if what it concerns is no longer so. Warnings in `shown` are not repeated.
 */
export async function write(seen, route, body = {}, shown = []) {
  writing++;
  try {
    const entry = await askOnce(at(seen, route), { ...body, revision: seen.revision, mark: seen.mark });
    const warnings = (entry.warnings ?? []).filter((text) => !shown.includes(text));
    notify(entry.summary, warnings);
    return entry;
  } finally {
    await refresh().catch(() => {}); // the next poll reports that
    writing--;
  }
}

async function poll() {
  const seen = session.yard;
  if (writing) return;
  if (!seen) return load();
  const { mark, today } = await ask(at(seen, "revision"));
  if (writing || seen !== session.yard || (mark === seen.mark && today === seen.today)) return;
  await refresh();
  const now = session.yard;
  if (now?.id !== seen.id || now.mark === seen.mark) return;
  // A log only grows, so a change that adds no entry has put another log in its place.
  if (now.revision <= seen.revision) notify("", [T.frame.wasReplaced(now.last)]);
  else announce(T.frame.changedElsewhere(now.last.summary));
}

async function noteTrouble(task) {
  const id = openId;
  const trouble = await task().then(
    () => null,
    (error) => error,
  );
  if (id !== openId || trouble?.message === session.trouble?.message) return;
  session.trouble = trouble;
  redraw();
}

/** Looks for changes at once, as when the user comes back to the window. */
export const catchUp = () => noteTrouble(() => poll().then(loadServer));

export function keepPolling() {
  setTimeout(() => noteTrouble(poll).then(keepPolling), POLL);
}
