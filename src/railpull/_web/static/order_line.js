// One line of the order: a type with its quantity, its conditions and its destination, or a named car.

import { find, trackOf } from "./cars.js";
import { chooseConditions } from "./conditions.js";
import { button, classes, h, problem, suggestions, warning } from "./dom.js";
import { changeOrder, draftOf, newLine } from "./draft.js";
import { afterDrawing } from "./drawing.js";
import { control } from "./fields.js";
import { swatch } from "./key.js";
import { closeButton } from "./notices.js";
import { nameOfLine, quantityField, rankField } from "./order_request.js";
import * as T from "./texts/index.js";

/** Describes the destinations to choose from: those of earlier orders, and the yard's open tracks. */
export function destinationList(yard, id) {
  const own = yard.tracks
    .filter(({ closed }) => !closed)
    .map((track) => [track.name, T.order.ownTrack(track)]);
  const earlier = draftOf(yard.id).destinations.filter((name) => !trackOf(yard, name));
  return suggestions(id, [...earlier, ...own]);
}

export function focusField(key) {
  afterDrawing(() => {
    const [input] = document.getElementsByName(key);
    input?.focus();
    input?.select();
  });
}

const isFaulty = (faults, { key }) => faults.some(({ fields }) => fields.includes(key));

function destinationControls(yard, line, name, edit, faults) {
  const to = {
    key: `to ${name}`,
    kind: "text",
    placeholder: yard.settings["collect-track"] ?? T.order.collectingTrack,
  };
  const rank = { ...rankField(name), placeholder: T.order.rank };
  return [
    control(to, line.to, (text) => edit({ to: text }), {
      class: "to",
      list: "destinations",
      "aria-label": T.order.destinationOf(name),
    }),
    (line.rank || trackOf(yard, line.to.trim())) &&
      control(rank, line.rank, (text) => edit({ rank: text }), {
        class: "rank",
        title: T.order.rankHelp,
        "aria-label": rank.label,
        "aria-invalid": isFaulty(faults, rank),
      }),
  ];
}

export function namedLine(yard, { order, addressed }, index, faults) {
  const named = order.named[index];
  const spot = find(yard, named);
  const edit = (changes) =>
    changeOrder(yard.id, { named: order.named.with(index, { ...named, ...changes }) });
  const remove = () => changeOrder(yard.id, { named: order.named.toSpliced(index, 1) });
  return h(
    "li",
    { key: named.car, class: classes("row", isFaulty(faults, { key: `named ${named.car}` }) && "lost") },
    h("i", { class: "mark take" }),
    h("span", {}, named.car, " ", spot && h("small", { class: "quiet" }, T.order.namedFacts(spot))),
    h(
      "span",
      { class: "row place" },
      addressed && destinationControls(yard, named, named.car, edit, faults),
      closeButton(remove, T.order.unname(named.car)),
    ),
  );
}

/**
 * Describes all lines of one type. `status` has the `faults`, the `shortages` and the `shortfall` of
 * the plan, and by a line's index the `supply` of cars that would serve it.
 */
export function typeLines(yard, draft, type, status) {
  const own = draft.order.lines.flatMap((line, index) => (line.type === type ? [index] : []));
  // A type that is not ordered has a blank line, which joins the draft when something is typed.
  const lines = own.length ? draft.order.lines : [...draft.order.lines, newLine({ type })];
  const indexes = own.length ? own : [lines.length - 1];
  const isOrdered = indexes.some((index) => lines[index].quantity.trim());
  const missing = status.shortfall[type];
  return h(
    "li",
    { key: type, class: isOrdered && "ordered" },
    indexes.map((index, part) =>
      line(yard, lines, index, { part, addressed: draft.addressed, isDrafted: own.length > 0, ...status }),
    ),
    missing && warning(T.order.cannotBeSent(missing)),
  );
}

function line(yard, lines, index, { part, addressed, isDrafted, faults, shortages, supply }) {
  const own = lines[index];
  const name = nameOfLine(lines, index);
  const key = yard.types.find(({ type }) => type === own.type);
  const quantity = { ...quantityField(name), placeholder: "0" };
  const short = shortages.get(index);
  const available = supply.get(index) ?? (own.where.length ? undefined : key?.available);
  const edit = (changes) => changeOrder(yard.id, { lines: lines.with(index, { ...own, ...changes }) });
  const conditions = () => chooseConditions(yard, own, (where) => setConditions(yard, own, index, where));
  const head = h(
    "div",
    { class: "head" },
    part ? h("span", { class: "quiet and" }, T.order.and) : swatch(key?.code ?? "…", key?.tint ?? "#fff"),
    h(
      "span",
      {},
      h("b", {}, own.type),
      isDrafted &&
        !own.where.length &&
        button(T.order.only, conditions, "link", { "aria-label": T.order.conditionsOf(name) }),
    ),
    h(
      "span",
      { class: "quiet supply", title: T.order.supplyHelp },
      available !== undefined && T.number(available),
    ),
    control(quantity, own.quantity, (text) => edit({ quantity: text }), {
      "aria-label": quantity.label,
      "aria-invalid": short !== undefined || isFaulty(faults, quantity),
    }),
  );
  const more = part ? removeButton(yard, lines, index, name) : addButton(yard, lines, own.type, addressed);
  const where =
    own.where.length &&
    button(own.where.join(", "), conditions, "link where", {
      key: "where",
      title: T.order.conditionsOf(name),
    });
  const to = addressed && isDrafted && destinationControls(yard, own, name, edit, faults);
  return [
    head,
    (where || (part && !to)) && h("div", { class: "part" }, h("span"), h("span", {}, where), !to && more),
    to &&
      h(
        "div",
        { class: "part" },
        h("span", { class: "quiet" }, T.order.to),
        h("span", { class: "row" }, to),
        more,
      ),
    short !== undefined && problem(T.order.onlyAvailable(short)),
  ];
}

/** Another tab may have changed the order while the dialog was open. Then the line is added. */
function setConditions(yard, line, index, where) {
  const { lines } = draftOf(yard.id).order;
  const isThere = lines[index]?.type === line.type;
  changeOrder(yard.id, {
    lines: isThere ? lines.with(index, { ...lines[index], where }) : [...lines, { ...line, where }],
  });
}

function addButton(yard, lines, type, addressed) {
  function add() {
    const more = [...lines, newLine({ type })];
    const name = nameOfLine(more, lines.length);
    changeOrder(yard.id, { lines: more });
    focusField(addressed ? `to ${name}` : quantityField(name).key);
  }
  return button(T.order.more, add, "link", { "aria-label": T.order.anotherLine(type) });
}

const removeButton = (yard, lines, index, name) =>
  button("×", () => changeOrder(yard.id, { lines: lines.toSpliced(index, 1) }), "close", {
    key: lines.length, // so that a double click does not remove the next line too
    "aria-label": T.order.removeLine(name),
  });
