// What stands around every screen: the header with its tabs, trouble with the server, and the lock.

import { connection } from "./api.js";
import { $, button, buttons, h } from "./dom.js";
import { remember } from "./local.js";
import { offers } from "./offers.js";
import { selectionBar } from "./selection_bar.js";
import { openSheet } from "./session.js";
import { showSettings } from "./settings.js";
import { TABS } from "./tabs.js";
import * as T from "./texts/index.js";
import { askToRedo, askToUndo } from "./undo.js";
import { welcome } from "./welcome.js";

export function header(yard, shownTab) {
  const logo = h(
    "h1",
    {},
    h("img", { src: "icon.svg", alt: "", width: 26, height: 26 }),
    h("span", {}, "railpull"),
  );
  if (!yard) return logo;
  const tabs = Object.entries(TABS).map(([name, { sheet: kind }], index) => {
    const sheet = kind && openSheet(yard, kind);
    const badge = sheet && h("i", { id: `open-${kind}`, class: "badge" }, T.sheet.badge(sheet.sheet));
    return h(
      "a",
      {
        id: `tab-${name}`,
        href: `#${yard.id}/${name}`,
        accesskey: index + 1,
        "aria-current": name === shownTab && "page",
      },
      T.tabs[name],
      badge,
    );
  });
  return [
    logo,
    h("a", { id: "yard-name", href: "#yards", title: T.frame.otherYard }, yard.name),
    h("nav", { "aria-label": T.frame.tabs }, tabs),
    buttons(
      button(T.undo.undo, () => askToUndo(yard), null, { disabled: !yard.undo, title: yard.undo?.summary }),
      button(T.undo.redo, () => askToRedo(yard), null, { disabled: !yard.redo, title: yard.redo?.summary }),
      button(T.settings.title, () => showSettings(yard)),
    ),
  ];
}

/** `place` is the yard's id and the tab that the address names. `retry` loads the page's data anew. */
export function screen({ server, yard, trouble }, place, retry) {
  if (trouble?.kind === "token") return lock(retry);
  const words = connection.lost ? T.server.isLost : trouble?.kind !== "offline" && trouble?.message;
  const hasNoYard = !place.id || trouble?.kind === "unknown_yard";
  return [
    h("p", { id: "trouble", class: "problem", role: "alert" }, words),
    h("div", { id: "offers" }, server && offers(server, yard)),
    yard ? [TABS[place.tab].view(yard), selectionBar(yard)] : server && hasNoYard && welcome(server),
  ];
}

function lock(retry) {
  function onsubmit(event) {
    event.preventDefault();
    remember(
      "token",
      $("token")
        .value.trim()
        .replace(/^.*token=/, ""),
    );
    retry();
  }
  const token = h("input", {
    id: "token",
    "aria-label": T.server.token,
    required: true,
    autocomplete: "off",
  });
  return h(
    "form",
    { id: "locked", class: "card welcome", onsubmit },
    h("h2", {}, T.server.needsToken),
    h("p", {}, T.server.tokenHelp),
    buttons(token, h("button", { class: "primary" }, T.server.open)),
  );
}
