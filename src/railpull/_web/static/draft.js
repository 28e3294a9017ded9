// What is being prepared for a yard in this browser. It is one frozen value, which is replaced whole.
//
//   order         `lines` of { type, quantity, to, rank, where } and `named` cars of { car, to, rank },
//                 each field as it was typed. `owed` is what was owed when that was added.
//   train         what is `typed`, and a `dropped` file that goes before it. Each is { file, settings }.
//   addressed     whether destinations are shown, and so used
//   destinations  those of earlier orders
//   printed       for the order and the train, what was last sent to print: see `followSheets`
//   replaced      what a file or Clear took away, and can be put back: see `replacePart`
//   declined      the print whose order or train was offered, and not wanted

import { redraw } from "./drawing.js";
import { recall, remember } from "./local.js";

const FORMAT = 2;
const MOST_DESTINATIONS = 30;

export const NO_ORDER = { lines: [], named: [], partial: false, owed: null };
export const NO_TRAIN = { typed: { file: { text: "" }, settings: {} }, dropped: null };

const EMPTY = {
  format: FORMAT,
  order: NO_ORDER,
  train: NO_TRAIN,
  addressed: false,
  destinations: [],
  printed: {},
  replaced: {},
  declined: {},
};

function frozen(value) {
  if (value && typeof value === "object") Object.values(value).forEach(frozen);
  return Object.freeze(value);
}

export function draftOf(id) {
  const stored = recall(`draft ${id}`, EMPTY);
  return frozen(stored.format === FORMAT ? { ...EMPTY, ...stored } : upgraded(id, stored));
}

export function changeDraft(id, changes) {
  remember(`draft ${id}`, { ...draftOf(id), ...changes });
  redraw();
}

export const forgetDraft = (id) => changeDraft(id, EMPTY);

export const changeOrder = (id, changes) => changeDraft(id, { order: { ...draftOf(id).order, ...changes } });
export const changeTrain = (id, changes) => changeDraft(id, { train: { ...draftOf(id).train, ...changes } });

// Whether a part of the draft holds anything that the user would miss.
const HAS_WORK = {
  order: ({ lines, named }) => named.length > 0 || lines.some((line) => line.quantity.trim()),
  train: ({ typed, dropped }) => Boolean(dropped || typed.file.text.trim()),
};

/**
 * Makes `changes` that replace a whole part, "order" or "train", and keeps what it held.
 *
 * If a second file replaces one that was not touched, what was typed before both is still kept.
 */
export function replacePart(id, part, changes) {
  const draft = draftOf(id);
  const isUntouched = isSame(draft[part], draft.replaced[part]?.by);
  const earlier = draft.replaced[part]?.content;
  const content = HAS_WORK[part](draft[part]) && !isUntouched ? draft[part] : earlier;
  const kept = content && !isSame(content, changes[part]) ? { content, by: changes[part] } : null;
  changeDraft(id, { ...changes, replaced: { ...draft.replaced, [part]: kept } });
}

/** Brings back what was replaced. What stands there now is kept in its turn. */
export function putBack(id, part) {
  const { replaced, [part]: now } = draftOf(id);
  const kept = HAS_WORK[part](now) ? { content: now, by: null } : null;
  changeDraft(id, { [part]: replaced[part].content, replaced: { ...replaced, [part]: kept } });
}

export const forgetReplaced = (id, part) =>
  changeDraft(id, { replaced: { ...draftOf(id).replaced, [part]: null } });

const typedForm = ({ rank, to = "", ...rest }) => ({ ...rest, to, rank: String(rank ?? "") });

export const newLine = ({ quantity = "", where = [], ...rest }) =>
  typedForm({ ...rest, quantity: String(quantity), where });

/** Turns an order as the server gives it into the changes that make it the draft's. */
export function asDraft({ lines = [], named = [], owed = null }) {
  const order = { ...NO_ORDER, lines: lines.map(newLine), named: named.map(typedForm), owed };
  return [...lines, ...named].some(({ to }) => to) ? { order, addressed: true } : { order };
}

/** Reads a draft of release 0.2, which had numbers for quantities and one source for the train. */
function upgraded(id, stored) {
  const { file, text = "", settings = {} } = stored.train ?? {};
  const { order, addressed = recall(`destinations ${id}`, false) } = asDraft(stored);
  return {
    ...EMPTY,
    order: { ...order, partial: Boolean(stored.partial) },
    train: file
      ? { ...NO_TRAIN, dropped: { file, settings } }
      : { ...NO_TRAIN, typed: { file: { text }, settings } },
    addressed,
    destinations: stored.destinations ?? [],
  };
}

export const isSame = (one, other) => JSON.stringify(one) === JSON.stringify(other);

/** Notes that a part of the draft, "order" or "train", goes to print under the key `request`. */
export function notePrint(id, part, request) {
  const draft = draftOf(id);
  const used = [...draft.order.lines, ...draft.order.named].map(({ to }) => to.trim()).filter(Boolean);
  changeDraft(id, {
    printed: { ...draft.printed, [part]: { request, content: draft[part], isAway: false } },
    destinations: [...new Set([...used, ...draft.destinations])].slice(0, MOST_DESTINATIONS),
  });
}

export const printRequests = (id) => Object.values(draftOf(id).printed).flatMap((one) => one?.request ?? []);

const except = (items, others) => items.filter((item) => !others.some((other) => isSame(item, other)));

// How what was printed is taken out of a part, and put back. What was typed since stays.
const PARTS = {
  order: {
    without: (order, printed) => ({
      ...NO_ORDER,
      lines: except(order.lines, printed.lines),
      named: except(order.named, printed.named),
    }),
    with: (order, printed) => ({
      ...printed,
      lines: [...printed.lines, ...except(order.lines, printed.lines)],
      named: [
        ...printed.named,
        ...order.named.filter(({ car }) => !printed.named.some((one) => one.car === car)),
      ],
    }),
  },
  train: {
    without(train, printed) {
      const source = printed.dropped ? "dropped" : "typed";
      return isSame(train[source], printed[source]) ? { ...train, [source]: NO_TRAIN[source] } : train;
    },
    with: (train, printed) => ({
      typed: train.typed.file.text ? train.typed : printed.typed,
      dropped: train.dropped ?? printed.dropped,
    }),
  },
};

/**
 * Lets the ledger decide where printed work is. `fates` says what became of each request to print.
 *
 * While the sheet is open or done, its order or train is away from the draft. When it is cancelled
 * or undone, that comes back. So it does not matter who cancels, or whether an answer was lost.
 * `isMixed` says that it came back to something that was typed since, which the user must be told.
 */
export function followSheets(id, fates) {
  for (const [part, moves] of Object.entries(PARTS)) {
    const draft = draftOf(id);
    const printed = draft.printed[part];
    const fate = fates[printed?.request];
    const isAway = fate === "open" || fate === "done";
    if (fate === undefined || isAway === printed.isAway) continue;
    if (fate === null) {
      changeDraft(id, { printed: { ...draft.printed, [part]: null } }); // this is another ledger
    } else {
      if (isAway) forgetReplaced(id, part);
      const isMixed = !isAway && !isSame(draft[part], EMPTY[part]);
      changeDraft(id, {
        [part]: moves[isAway ? "without" : "with"](draft[part], printed.content),
        printed: { ...draft.printed, [part]: { ...printed, isAway, isMixed } },
      });
    }
  }
}
