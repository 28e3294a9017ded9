// Follows the address, which is #YARD/TAB, and draws the page from its state.

import { takeToken } from "./api.js";
import { closeDialog, drawDialog, hasDialog } from "./dialog.js";
import { $, render } from "./dom.js";
import { drawWith, redraw } from "./drawing.js";
import { watchDrops } from "./dropping.js";
import { header, screen } from "./frame.js";
import { recall, remember } from "./local.js";
import { notice } from "./notices.js";
import { startServedYard } from "./offers.js";
import { clearSelection } from "./selection.js";
import { catchUp, enter, keepPolling, loadServer, session } from "./session.js";
import { guardAgainstStrayInput } from "./stray_input.js";
import { TABS } from "./tabs.js";
import * as T from "./texts/index.js";
import { askToRedo, askToUndo } from "./undo.js";

function place() {
  const [id, tab] = location.hash.slice(1).split("/");
  return { id: /^[0-9a-f]+$/.test(id) ? id : null, tab: Object.hasOwn(TABS, tab) ? tab : "pull" };
}

let lastFocused = null; // outside the dialog

function draw() {
  const { yard } = session;
  const focused = document.activeElement;
  if (!$("dialog").open) lastFocused = focused;
  Object.assign(document.body.dataset, { tab: yard ? place().tab : "", mark: yard?.mark ?? "" });
  document.title = yard ? `${yard.name} · railpull` : "railpull";
  render($("header"), header(yard, place().tab));
  render($("main"), screen(session, place(), follow));
  render($("notices"), notice());
  drawDialog();
  if (!hasDialog() && !lastFocused.isConnected) refocus(lastFocused);
}

/** The element that had the focus is gone. The keyboard goes on from the same car, or from the work. */
function refocus({ dataset: { car } }) {
  const same = car && document.querySelector(`[data-car="${CSS.escape(car)}"]`);
  (same || $("work") || $("main")).focus({ preventScroll: true });
}

async function follow() {
  const isFresh = !location.hash && (await loadServer().catch(() => null));
  if (isFresh) history.replaceState(null, "", `#${firstYard() ?? "yards"}`);
  await enter(place().id);
  if (isFresh) startServedYard();
  if (session.yard) remember("yard", session.yard.id);
}

function firstYard() {
  const { served, yards } = session.server;
  return served ? served.id : yards.find(({ id }) => id === recall("yard"))?.id;
}

addEventListener("hashchange", () => {
  closeDialog(); // it belongs to the screen that was left
  clearSelection();
  if ($("header").contains(document.activeElement)) $("main").focus({ preventScroll: true });
  if (!session.yard || place().id !== session.yard.id) follow();
});
addEventListener("keydown", ({ key = "", ctrlKey, metaKey, shiftKey, target }) => {
  if (!session.yard || hasDialog() || target.matches("input:not([type=checkbox]), textarea")) return;
  const letter = (ctrlKey || metaKey) && key.toLowerCase();
  if (key === "Escape") clearSelection();
  else if (letter === "y" || (letter === "z" && shiftKey)) askToRedo(session.yard);
  else if (letter === "z") askToUndo(session.yard);
});
addEventListener("focus", () => session.server && catchUp());
for (const event of ["resize", "storage"]) addEventListener(event, redraw); // storage: another tab's draft

document.documentElement.lang = T.LANGUAGE;
drawWith(draw);
guardAgainstStrayInput();
watchDrops();
takeToken();
await follow();
keepPolling();
