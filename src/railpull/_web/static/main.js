// Follows the address, which is #YARD/TAB, and has the visible tab drawn after each change.

import { takeToken } from "./api.js";
import { showArrivals } from "./arrivals.js";
import { $ } from "./dom.js";
import { onDraft } from "./draft.js";
import { watchDrops } from "./dropping.js";
import { askToUndo, showHistory } from "./history.js";
import { recall, remember } from "./local.js";
import { showOffers, startServedYard } from "./offers.js";
import { showPull } from "./pull.js";
import { enter, loadServer, onChange, openSheet, session } from "./session.js";
import { showSettings } from "./settings.js";
import { showWelcome } from "./welcome.js";
import { showYard } from "./yard.js";
import "./pointing.js";

const TABS = {
  pull: { screen: "day", show: showPull },
  arrivals: { screen: "day", show: showArrivals },
  yard: { screen: "yard", show: showYard },
  history: { screen: "history", show: showHistory },
};

function place() {
  const [id, tab] = location.hash.slice(1).split("/");
  return { id: /^[0-9a-f]+$/.test(id) ? id : null, tab: Object.hasOwn(TABS, tab) ? tab : "pull" };
}

function showOnly(visible) {
  for (const id of ["locked", "welcome", "day", "yard", "history"]) $(id).hidden = id !== visible;
  document.body.dataset.tab = session.yard ? place().tab : "";
  document.title = session.yard ? `${session.yard.name} · railpull` : "railpull";
}

function draw(typing = false) {
  const [{ yard }, { tab }] = [session, place()];
  if (!yard) return;
  $("yard-name").textContent = yard.name;
  for (const name of Object.keys(TABS)) {
    Object.assign($(`tab-${name}`), {
      href: `#${yard.id}/${name}`,
      ariaCurrent: name === tab ? "page" : null,
    });
  }
  for (const kind of ["pull", "arrival"]) {
    $(`open-${kind}`).textContent = openSheet(kind) ? `no. ${openSheet(kind).sheet}` : "";
  }
  Object.assign($("undo"), { disabled: !yard.undo, title: yard.undo?.summary ?? "" });
  showOnly(TABS[tab].screen);
  TABS[tab].show(typing);
}

async function follow() {
  $("trouble").textContent = "";
  try {
    await loadServer();
    if (!location.hash) history.replaceState(null, "", `#${firstYard() ?? "yards"}`);
    await enter(place().id);
  } catch (error) {
    if (error.kind === "token") return showOnly("locked");
    $("trouble").textContent = error.message;
    if (!session.server) return;
  }
  if (session.yard) {
    remember("yard", session.yard.id);
    draw();
  } else {
    showWelcome();
    showOnly("welcome");
  }
  showOffers();
}

function firstYard() {
  const { served, yards } = session.server;
  return served ? served.id : yards.find(({ id }) => id === recall("yard"))?.id;
}

$("open-settings").onclick = showSettings;
$("undo").onclick = askToUndo;
$("skip").onclick = (event) => {
  event.preventDefault();
  $("work").focus();
};
$("locked").onsubmit = (event) => {
  event.preventDefault();
  remember(
    "token",
    $("token")
      .value.trim()
      .replace(/^.*token=/, ""),
  );
  $("token").select();
  follow();
};
addEventListener("keydown", ({ key, ctrlKey, metaKey, target }) => {
  const isUndo = key === "z" && (ctrlKey || metaKey) && !target.matches("input, textarea");
  if (isUndo && session.yard?.undo && !$("dialog").open) askToUndo();
});
addEventListener("hashchange", () => (session.yard && place().id === session.yard.id ? draw() : follow()));
addEventListener("focus", () => session.server && loadServer().then(showOffers, () => {}));
for (const event of ["resize", "storage"]) addEventListener(event, () => draw()); // storage: another tab's draft

onChange(draw);
onDraft(draw);
watchDrops();
takeToken();
const fresh = !location.hash;
await follow();
if (fresh && session.server) startServedYard();
