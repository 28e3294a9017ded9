// What stands above every screen: lists that wait to be taken in, and what backups need.

import { ask } from "./api.js";
import { backupNotice, restoreButton } from "./backups.js";
import { button } from "./dom.js";
import { redraw } from "./drawing.js";
import { earlierWork } from "./earlier_work.js";
import { startYard, takeNewerList } from "./importing.js";
import { recall, remember } from "./local.js";
import { offer, reporting } from "./notices.js";
import { loadServer, session } from "./session.js";
import * as T from "./texts/index.js";

let earlier = null;

earlierWork().then((work) => {
  earlier = work;
  redraw();
});

const note = (key, value) => () => {
  remember(key, value);
  redraw();
};

const takeEarlier = reporting(() => startYard(earlier.yard, earlier, note("earlier work", "imported")));

export const earlierWorkButton = () =>
  earlier && recall("earlier work") !== "imported" && button(T.offers.importEarlierWork, takeEarlier);

const addressedYard = () => location.hash.slice(1).split("/")[0];

export function offers({ served }, yard) {
  const newer = served?.newer && served.id === yard?.id && served.newer !== recall("newer list");
  return [
    yard && backupNotice(yard),
    session.trouble?.kind === "damaged" && offer(T.backups.damaged, restoreButton({ id: addressedYard() })),
    earlier &&
      !recall("earlier work") &&
      offer(
        T.offers.earlierWork(earlier.yard.name),
        button(T.offers.importIt, takeEarlier),
        note("earlier work", "declined"),
      ),
    newer &&
      offer(
        T.offers.newerList,
        button(T.offers.seeWhatDiffers, () => takeServedList(yard)),
        note("newer list", served.newer),
      ),
  ];
}

const takeServedList = reporting(async (yard) => takeNewerList(yard, (await ask("start")).yard, loadServer));

/** The server was started with a list that has no yard yet. */
export const startServedYard = reporting(async () => {
  const { served } = session.server;
  if (!served || served.id) return;
  const { yard, tracks, settings } = await ask("start");
  await startYard(yard, { name: served.name, tracks, settings, order: served.order, atOnce: true });
});
