// Tracks: the facts of one, and opening, closing and sizing many at once.

import { trackOf } from "./cars.js";
import { confirm, footer, showDialog, submit } from "./dialog.js";
import { button, buttons, h, quiet, row, table } from "./dom.js";
import { filledIn, grid } from "./fields.js";
import { chooseFile } from "./files.js";
import { session } from "./session.js";
import * as T from "./texts/index.js";

const fieldsOf = (yard, track) => filledIn(session.server.fields.track, track, yard);

export function showTrack(yard, name) {
  showDialog(yard, (dialog) => {
    const track = trackOf(dialog.yard, name);
    if (!track) return null;
    const fields = fieldsOf(dialog.yard, track);
    async function save() {
      const changes = dialog.changes(fields);
      if (Object.keys(changes).length) await dialog.write("tracks", { tracks: [name], ...changes });
    }
    const remove = () => dialog.write("tracks/remove", { tracks: [name] });
    const body = dialog.form(
      save,
      grid(fields.map((field) => dialog.field(field, { autofocus: field.key === "capacity" }))),
      footer(submit(T.frame.save), !track.count && dialog.action(T.track.remove, remove, "danger")),
    );
    return { title: T.track.title(name), body, wide: true };
  });
}

function addTrack(yard) {
  const name = { key: "tracks", kind: "text", label: T.track.name, required: true };
  const fields = fieldsOf(yard, {});
  showDialog(yard, (dialog) => ({
    title: T.track.add,
    wide: true,
    body: dialog.form(
      () => dialog.write("tracks", { tracks: [dialog.read(name)], new: true, ...dialog.changes(fields) }),
      grid(
        dialog.field(name, { autofocus: true }),
        fields.map((field) => dialog.field(field)),
      ),
      footer(submit(T.frame.save)),
    ),
  }));
}

export function showTracks(yard) {
  const query = { key: "query", kind: "text", label: T.track.find, placeholder: T.track.findExample };
  showDialog(yard, (dialog) => {
    const part = dialog.text(query).trim().toLowerCase();
    const listed = dialog.yard.tracks.filter(({ name }) => name.toLowerCase().includes(part));
    const lines = listed.map(({ name, count, capacity, closed }) =>
      row([
        button(name, () => showTrack(dialog.yard, name), "link"),
        String(count),
        String(capacity ?? T.track.noLimit),
        closed && T.track.closed,
      ]),
    );
    const others = buttons(
      button(T.track.add, () => addTrack(dialog.yard)),
      button(T.track.openList, () => chooseFile((file) => takeTrackList(dialog.yard, file))),
    );
    const body = [
      dialog.field(query, { type: "search", autofocus: true }),
      h("div", { class: "scrolls" }, table(T.track.columns, lines)),
      actionsOn(dialog, listed),
      h("div", { class: "part stack" }, others, quiet(T.track.listHelp)),
    ];
    return { title: T.yard.tracks, body, wide: true };
  });
}

function actionsOn(dialog, listed) {
  const tracks = listed.map(({ name }) => name);
  const capacity = { key: "capacity", kind: "count", label: T.track.capacity, required: true };
  const set = (facts) => dialog.write("tracks", { tracks, ...facts });
  return h(
    "fieldset",
    { class: "stack", disabled: !tracks.length },
    h("b", {}, T.track.forListed(tracks.length)),
    buttons(
      dialog.action(T.track.closeOthers, () => dialog.write("tracks/only", { tracks })),
      dialog.action(T.track.closeThem, () => set({ closed: true })),
      dialog.action(T.track.openThem, () => set({ closed: false })),
      h(
        "span",
        { class: "row" },
        dialog.control(capacity, { "aria-label": capacity.label }),
        dialog.action(T.track.setCapacity, () => set(dialog.values([capacity]))),
        dialog.action(T.track.liftLimit, () => set({ capacity: null })),
      ),
    ),
  );
}

export function takeTrackList(yard, file) {
  const words = {
    title: T.track.takeListTitle,
    text: T.track.takeListText(file.name),
    doing: T.track.takeList,
  };
  confirm(
    yard,
    () => words,
    (dialog) => dialog.write("tracks/import", { file }),
  );
}
