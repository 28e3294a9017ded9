// The list of yards, and the ways to start one.

import { askOnce } from "./api.js";
import { isBackup, noteAsked, startFromBackup } from "./backups.js";
import { button, buttons, h, list, quiet } from "./dom.js";
import { NO_ORDER, NO_TRAIN, asDraft, changeDraft, draftOf, isSame } from "./draft.js";
import { chooseFile } from "./files.js";
import { startYard } from "./importing.js";
import { reporting } from "./notices.js";
import { earlierWorkButton } from "./offers.js";
import * as T from "./texts/index.js";

export function welcome({ yards }) {
  const links = yards.map(({ id, name }) => h("a", { href: `#${id}/pull` }, name));
  return h(
    "div",
    { id: "welcome" },
    yards.length &&
      h(
        "section",
        { id: "known", class: "card", "aria-labelledby": "known-title" },
        h("h2", { id: "known-title" }, T.welcome.yourYards),
        list(links, { id: "yards" }),
      ),
    h(
      "section",
      { class: "card welcome" },
      h("h2", {}, T.welcome.title),
      h("p", {}, T.welcome.help),
      buttons(
        button(T.welcome.chooseFile, () => chooseFile(startFromFile), "primary"),
        button(T.welcome.example, openExample),
        earlierWorkButton(),
      ),
      quiet(T.welcome.isShared),
    ),
  );
}

export const startFromFile = async (file) =>
  (await isBackup(file)) ? startFromBackup(file) : startYard(file);

const openExample = reporting(async () => {
  const { id, order, train } = await askOnce("yards/example", {});
  noteAsked(id); // an example needs no backups
  const draft = draftOf(id);
  if (order && isSame([draft.order, draft.train], [NO_ORDER, NO_TRAIN])) {
    changeDraft(id, {
      ...asDraft(order),
      train: { ...NO_TRAIN, typed: { file: { text: train }, settings: {} } },
    });
  }
  location.hash = `${id}/pull`;
});
