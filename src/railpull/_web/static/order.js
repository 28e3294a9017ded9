// The order: a line for each of the yard's types, the named cars, and what is owed.

import { ask } from "./api.js";
import { find, referenceTo, spotAt } from "./cars.js";
import { confirm } from "./dialog.js";
import { $, button, h, heading, quiet } from "./dom.js";
import { NO_ORDER, asDraft, changeDraft, changeOrder, newLine, replacePart } from "./draft.js";
import { redraw } from "./drawing.js";
import { checkbox, control } from "./fields.js";
import { chooseFile } from "./files.js";
import { notify, offer } from "./notices.js";
import { destinationList, focusField, namedLine, typeLines } from "./order_line.js";
import { includesOwed, isOwed, quantityField } from "./order_request.js";
import { chooseColumns } from "./picker.js";
import { question } from "./question.js";
import { offerReplaced } from "./replaced.js";
import { at, session } from "./session.js";
import { offerWithdrawn } from "./sheets.js";
import * as T from "./texts/index.js";

const COLUMNS = { roles: ["type", "quantity", "car", "to"], options: [] };
const askForSupply = question();

let typeQuery = "";
let arrangement = []; // the types, as they stand in the list

/** `request` is from `orderRequest`, and `outcome` is what the server made of it. */
export function orderPanel(yard, draft, request, outcome) {
  const { order, addressed } = draft;
  const types = arrange(yard, order).filter((type) =>
    type.toLowerCase().includes(typeQuery.trim().toLowerCase()),
  );
  const status = {
    faults: request.faults,
    supply: supplyOf(yard, order),
    ...shortagesOf(order, request, outcome),
  };
  const isBlank = !request.body && !request.faults.length;
  const links = h(
    "p",
    { class: "links" },
    button(T.file.open, () => chooseFile((file) => openOrder(yard, file)), "link"),
    button(T.frame.clear, () => replacePart(yard.id, "order", { order: NO_ORDER }), "link"),
  );
  return h(
    "section",
    { id: "order", class: "card", "aria-labelledby": "order-title" },
    heading(h("h2", { id: "order-title" }, T.order.title, " ", total(request.body)), links),
    button(T.order.skip, () => $("work").focus(), "skip link"),
    offerReplaced(yard, "order"),
    isBlank && offerWithdrawn(yard, "pull", (withdrawn) => orderChanges(yard, withdrawn.order)),
    !isBlank && draft.printed.order?.isMixed && mixedNote(yard, draft),
    isOwed(yard.owed) && h("div", { id: "owed" }, owed(yard, order)),
    standingRules(yard),
    order.partial && checkbox(T.order.sendWhatCan, true, (partial) => changeOrder(yard.id, { partial })),
    h(
      "form",
      {
        id: "find-type",
        class: "row",
        onsubmit: (event) => (event.preventDefault(), goToType(yard, order, types)),
      },
      control({ kind: "text", placeholder: T.order.findType }, typeQuery, setQuery, {
        type: "search",
        "aria-label": T.order.findType,
        title: T.order.findTypeHelp,
      }),
      checkbox(T.order.destinations, addressed, (shown) => changeDraft(yard.id, { addressed: shown })),
    ),
    h(
      "ul",
      { id: "named", "aria-label": T.order.namedCars, onkeydown: enterGoesToPlan },
      order.named.map((_, index) => namedLine(yard, draft, index, request.faults)),
    ),
    h(
      "p",
      { class: "order-head quiet", "aria-hidden": true },
      T.order.columns.map((title) => h("span", {}, title)),
    ),
    h(
      "ul",
      { id: "order-lines", onkeydown: enterGoesToPlan },
      types.map((type) => typeLines(yard, draft, type, status)),
    ),
    !types.length &&
      typeQuery.trim() &&
      button(T.order.addLine(typeQuery.trim()), () => goToType(yard, order, types)),
    destinationList(yard, "destinations"),
  );
}

/** This spares the Tab key every type below. In a field with suggestions, Enter takes one of them. */
function enterGoesToPlan({ key, target }) {
  if (key === "Enter" && target.matches("input:not([list])")) $("work").focus();
}

function mixedNote(yard, { printed }) {
  const dismiss = () =>
    changeDraft(yard.id, { printed: { ...printed, order: { ...printed.order, isMixed: false } } });
  return offer(T.order.isMixed, null, dismiss);
}

/** These settings change which cars an order gets, so they must not be at work unseen. */
function standingRules({ settings }) {
  const { labels } = session.server;
  const conditions = ["where", "first"].filter((key) => settings[key]?.length);
  const rules = conditions.map((key) => `${labels[key]} ${settings[key].join(", ")}`);
  if (settings.partial) rules.push(labels.partial);
  return rules.length && quiet(T.order.inSettings(rules));
}

function total(body) {
  const cars = body?.lines.reduce((sum, { quantity }) => sum + quantity, 0);
  return h("span", { id: "order-total", class: "quiet" }, body && T.order.total(cars, body.named.length));
}

/** What is ordered moves to the top, but not while the dispatcher is working down the list. */
function arrange(yard, { lines }) {
  const standing = yard.types.filter(({ cars }) => cars).map(({ type }) => type);
  const types = [...new Set([...lines.map(({ type }) => type), ...standing])];
  const isWorking = $("order-lines")?.contains(document.activeElement);
  arrangement = isWorking
    ? [...new Set([...arrangement, ...types])].filter((type) => types.includes(type))
    : types;
  return arrangement;
}

/** The yard says how many cars of each type can go. For any other line the server is asked. */
function supplyOf(yard, { lines }) {
  const isPlain = ({ type, where }) => !where.length && yard.types.some((key) => key.type === type);
  const indexes = [...lines.keys()].filter((index) => !isPlain(lines[index]));
  const body = { lines: indexes.map((index) => ({ type: lines[index].type, where: lines[index].where })) };
  const { answer, busy } = askForSupply(indexes.length ? at(yard, "supply") : null, body, { yard });
  return new Map(answer && !busy ? indexes.map((index, at) => [index, answer.lines[at].available]) : []);
}

function shortagesOf({ lines }, { indexes }, { answer, error }) {
  const indexOf = ({ line, type }) => indexes[line] ?? lines.findLastIndex((one) => one.type === type);
  const shortages = new Map(error?.shortages?.map((shortage) => [indexOf(shortage), shortage.available]));
  return { shortages, shortfall: { __proto__: null, ...answer?.shortfall } };
}

function setQuery(text) {
  typeQuery = text;
  redraw();
}

function goToType(yard, { lines }, found) {
  const query = typeQuery.trim();
  if (!query) return;
  const type = found.find((name) => name.toLowerCase() === query.toLowerCase()) ?? found[0] ?? query;
  if (!found.length) changeOrder(yard.id, { lines: [...lines, newLine({ type, quantity: 1 })] });
  setQuery("");
  focusField(quantityField(type).key);
}

function owed(yard, order) {
  if (includesOwed(yard, order)) {
    return offer(
      T.owed.isInOrder(yard.owed),
      button(T.owed.takeOut, () => changeOrder(yard.id, { owed: null }), "link"),
    );
  }
  const describe = (now) =>
    isOwed(now.owed) && { title: T.owed.clearTitle, text: T.owed.clearHelp(now.owed), doing: T.owed.clearIt };
  return offer(T.owed.isOwed(yard.owed), [
    button(T.order.add, () => changeOrder(yard.id, { owed: yard.owed })),
    " ",
    button(T.owed.clear, () => confirm(yard, describe, (dialog) => dialog.write("owed/clear")), "link"),
  ]);
}

/** A car that the order names by its place is tied to that track's present line-up. */
function orderChanges(yard, { lines, named, owed }) {
  function tied(one) {
    const spot = !find(yard, one) && spotAt(yard, one.car);
    return spot ? { ...one, ...referenceTo(yard, spot) } : one;
  }
  return asDraft({ lines, named: named.map(tied), owed: owed ? yard.owed : null });
}

export async function openOrder(yard, file) {
  async function read({ sheet, column }) {
    const order = await ask(at(yard, "order"), { file, settings: { "order-sheet": sheet, column } });
    document.activeElement.blur();
    replacePart(yard.id, "order", orderChanges(yard, order));
    notify("", order.warnings);
  }
  await read({}).catch((error) => {
    if (error.kind !== "input") throw error;
    chooseColumns(yard, { file, settings: {} }, COLUMNS, read, error);
  });
}
