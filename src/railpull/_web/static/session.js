// The open yard as the server has it. It is polled, so that a colleague's change shows in seconds.

import { ask, askOnce } from "./api.js";
import { $ } from "./dom.js";
import { notify } from "./notices.js";

const POLL = 2000; // milliseconds

export const session = { server: null, yard: null, outages: 0 };

let [id, turn, writing] = [null, 0, 0];
let listener = () => {};

export const onChange = (callback) => (listener = callback);
export const at = (route) => `yards/${id}/${route}`;
export const openSheet = (kind) => session.yard.sheets.find((sheet) => sheet.kind === kind);

export async function loadServer() {
  session.server = await ask("yards");
}

export async function enter(yardId) {
  if (yardId === id && session.yard) return;
  [id, session.yard] = [yardId, null];
  if (id) await refresh();
}

async function refresh() {
  const own = ++turn;
  const yard = await ask(`yards/${id}`);
  if (own !== turn || yard.id !== id) return;
  session.yard = yard;
  listener();
}

/** Records a change that was made against `revision`, and says so. `warned` skips its warnings. */
export async function write(route, body = {}, revision = session.yard.revision, warned = false) {
  writing++;
  try {
    const entry = await askOnce(at(route), { ...body, revision });
    notify(entry.summary, warned ? [] : entry.warnings);
    return entry;
  } finally {
    await refresh().catch(() => {}); // the next poll reports that
    writing--;
  }
}

async function poll() {
  if (!session.yard || writing) return;
  const seen = session.yard;
  const { revision, today } = await ask(at("revision"));
  if (writing || seen !== session.yard || (revision === seen.revision && today === seen.today)) return;
  await refresh();
  if (revision !== seen.revision) notify(`Changed elsewhere: ${session.yard.last.summary}`);
}

async function keepPolling() {
  const trouble = await poll().catch((error) => error);
  if (trouble?.kind === "token") return location.reload();
  const isBack = !trouble && session.yard && $("trouble").textContent;
  if (session.yard) $("trouble").textContent = trouble?.message ?? "";
  if (isBack) {
    session.outages++; // a server that was restarted has forgotten its proposals
    listener();
  }
  setTimeout(keepPolling, POLL);
}

keepPolling();
