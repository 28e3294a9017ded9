// Tracks: the facts of one, and opening, closing and sizing many at once.

import { action, confirm, footer, form, record, showDialog, submit } from "./dialog.js";
import { button, buttons, counted, fill, h, quiet, row, select, table } from "./dom.js";
import { chooseFile } from "./files.js";
import { field, fields, numberInput, textInput, valueOf } from "./inputs.js";
import { session } from "./session.js";

const NEW = { cars: [], capacity: null, length: null, ends: "head", extra_cost: 0 };

/** With no name, it adds a track. */
export function showTrack(name) {
  const track = session.yard.tracks.find((one) => one.name === name) ?? NEW;
  const title = textInput("tracks", { required: true, autofocus: true });
  const inputs = [
    [
      "Capacity in cars",
      numberInput("capacity", {
        value: track.capacity ?? "",
        step: 1,
        placeholder: "no limit",
        autofocus: track !== NEW,
      }),
    ],
    [
      `Usable length in ${session.yard.length_unit}`,
      numberInput("length", { value: track.length ?? "", placeholder: "no limit" }),
    ],
    [
      "Worked from",
      select(
        [
          ["head", "The head"],
          ["both", "Both ends"],
        ],
        track.ends,
        "ends",
      ),
    ],
    ["Extra cost of a block", numberInput("extra_cost", { value: track.extra_cost, required: true })],
    [
      "Closed",
      h("input", { name: "closed", type: "checkbox", checked: Boolean(track.closed) }),
      "No car is pulled from it or parked on it.",
    ],
  ];
  async function save() {
    const facts = inputs.map(([, input]) => [input.name, valueOf(input)]);
    const changed = facts.filter(([key, value]) => value !== { closed: false, ...track }[key]);
    if (changed.length || track === NEW)
      await record("tracks", { tracks: [name ?? title.value], ...Object.fromEntries(changed) });
  }
  const removal =
    track !== NEW &&
    !track.cars.length &&
    action("Remove the track", () => record("tracks/remove", { tracks: [name] }), "danger");
  const body = [
    fields(
      track === NEW && field("Name", title),
      inputs.map((parts) => field(...parts)),
    ),
    footer(submit("Save"), removal),
  ];
  showDialog(track === NEW ? "Add a track" : `Track ${name}`, [form(save, body)], { lasting: true });
}

export function showTracks() {
  const query = textInput("tracks", {
    type: "search",
    placeholder: "Part of a name, such as a station",
    autofocus: true,
  });
  const capacity = numberInput("capacity", {
    step: 1,
    placeholder: "no limit",
    ariaLabel: "Capacity in cars",
  });
  const [list, count] = [h("div", { className: "scrolls" }), h("b")];
  const listed = () =>
    session.yard.tracks.filter(({ name }) => name.toLowerCase().includes(query.value.trim().toLowerCase()));
  const onAll = (route, facts) => () =>
    record(route, { tracks: listed().map(({ name }) => name), ...facts?.() });
  const choices = h(
    "fieldset",
    { className: "stack" },
    count,
    buttons(
      action("Close all others", onAll("tracks/only")),
      action(
        "Close them",
        onAll("tracks", () => ({ closed: true })),
      ),
      action(
        "Open them",
        onAll("tracks", () => ({ closed: false })),
      ),
      h(
        "span",
        { className: "row" },
        capacity,
        action(
          "Set capacity",
          onAll("tracks", () => ({ capacity: valueOf(capacity) })),
        ),
      ),
    ),
  );
  function draw() {
    count.textContent = `For the ${counted(listed().length, "track")} listed here`;
    choices.disabled = !listed().length;
    fill(list, [
      table(
        ["Track", "Cars", "Capacity", ""],
        listed().map((track) =>
          row([
            button(track.name, () => showTrack(track.name), "link"),
            String(track.count),
            String(track.capacity ?? "no limit"),
            track.closed && "closed",
          ]),
        ),
      ),
    ]);
  }
  query.oninput = draw;
  draw();
  showDialog(
    "Tracks",
    [
      field("Find tracks", query),
      list,
      choices,
      h(
        "div",
        { className: "part stack" },
        buttons(
          button("Add a track", () => showTrack()),
          button("Open a list of tracks", () => chooseFile(takeTrackList)),
        ),
        quiet("A list of tracks has the column track, and any of capacity, length, ends and extra cost."),
      ),
    ],
    { size: "wide", lasting: true },
  );
}

export function takeTrackList(file) {
  const text = `${file.name} sets the capacity, length, ends or extra cost of the tracks that it names. No car is changed.`;
  confirm("Take in this list of tracks?", text, "Take it in", () => record("tracks/import", { file }));
}
