// Lists that wait to be taken in: the one that the server was started with, and earlier work.

import { ask } from "./api.js";
import { $, fill } from "./dom.js";
import { earlierWork } from "./earlier_work.js";
import { startYard, takeNewerList } from "./importing.js";
import { recall, remember } from "./local.js";
import { offer, reporting } from "./notices.js";
import { loadServer, session } from "./session.js";

const earlier = earlierWork();

export async function showOffers() {
  const work = recall("earlier work") !== "imported" && (await earlier);
  const { served } = session.server;
  const newer = served?.newer && served.id === session.yard?.id && served.newer !== recall("newer list");
  const decline = (key, value) => () => {
    remember(key, value);
    showOffers();
  };
  const takeEarlier = reporting(() => startYard(work.yard, work, decline("earlier work", "imported")));
  Object.assign($("earlier-work"), { hidden: !work, onclick: takeEarlier });
  fill($("offers"), [
    work &&
      !recall("earlier work") &&
      offer(
        `This browser holds earlier work on ${work.yard.name}, with its order, marks and settings.`,
        "Import it",
        takeEarlier,
        decline("earlier work", "declined"),
      ),
    newer &&
      offer(
        "The yard list that the server was started with has a newer version.",
        "See what differs",
        reporting(takeServedList),
        decline("newer list", served.newer),
      ),
  ]);
}

async function takeServedList() {
  await takeNewerList((await ask("start")).yard, () => loadServer().then(showOffers));
}

/** The server was started with a list that has no yard yet. */
export const startServedYard = reporting(async () => {
  const { served } = session.server;
  if (!served || served.id) return;
  const { yard, tracks, settings } = await ask("start");
  await startYard(yard, { name: served.name, tracks, settings, order: served.order, atOnce: true });
});
