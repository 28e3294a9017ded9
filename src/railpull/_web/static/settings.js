// The yard's rules and costs, from the server's table. They are checked together, when they are saved.

import { footer, showDialog, submit } from "./dialog.js";
import { h } from "./dom.js";
import { filledIn, grid } from "./fields.js";
import { session } from "./session.js";
import * as T from "./texts/index.js";

/** `focused` is the key of the setting to begin with. */
export function showSettings(yard, focused) {
  showDialog(yard, (dialog) => {
    const { settings, fixed } = dialog.yard;
    const fields = filledIn(session.server.fields.settings, settings, dialog.yard);
    function draw(field) {
      if (fixed.includes(field.key))
        return dialog.field({ ...field, help: T.settings.isFixed }, { disabled: true });
      return dialog.field(field, { autofocus: field.key === focused });
    }
    async function save() {
      const changes = dialog.changes(fields);
      if (Object.keys(changes).length) await dialog.write("settings", { settings: changes });
    }
    const groups = [...new Set(fields.map(({ group }) => group))].map((title) => [
      h("h3", {}, title),
      grid(fields.filter(({ group }) => group === title).map(draw)),
    ]);
    return {
      title: T.settings.title,
      body: dialog.form(save, groups, footer(submit(T.frame.save))),
      wide: true,
    };
  });
}
