// The list of yards, and the ways to start one.

import { askOnce } from "./api.js";
import { $, fill, h } from "./dom.js";
import { draft, store } from "./draft.js";
import { chooseFile } from "./files.js";
import { startYard } from "./importing.js";
import { reporting } from "./notices.js";
import { session } from "./session.js";

export function showWelcome() {
  const { yards } = session.server;
  $("known").hidden = !yards.length;
  fill(
    $("yards"),
    yards.map(({ id, name }) => h("li", {}, h("a", { href: `#${id}/pull` }, name))),
  );
}

$("choose-yard").onclick = () => chooseFile(startYard);
$("example").onclick = reporting(async () => {
  const { id, order, train } = await askOnce("yards/example", {});
  if (order && !draft(id).lines.length) store(id, { ...order, train: { text: train } });
  location.hash = `${id}/pull`;
});
