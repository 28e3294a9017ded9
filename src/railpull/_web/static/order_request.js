// Reads the draft's order into what the server is asked. Nothing that is typed is left out in silence.

import { find } from "./cars.js";
import { isSame } from "./draft.js";
import { read, refuse, tryTo } from "./fields.js";
import * as T from "./texts/index.js";

/** Gives what a line is called: its type, and its part if it is not the first of that type. */
export function nameOfLine(lines, index) {
  const { type } = lines[index];
  return T.order.lineName(type, lines.slice(0, index).filter((line) => line.type === type).length + 1);
}

export const quantityField = (name) => ({
  key: `quantity ${name}`,
  kind: "count",
  label: T.order.quantityOf(name),
});
export const rankField = (name) => ({ key: `rank ${name}`, kind: "count", label: T.order.rankOf(name) });

export const isOwed = ({ lines, named }) => lines.length > 0 || named.length > 0;

/** What is owed is in the order only while it is just what the user added. */
export const includesOwed = (yard, order) => isOwed(yard.owed) && isSame(order.owed, yard.owed);

/**
 * Gives the `body` of the request, or null for an empty order, and the `faults` that keep it from
 * being sent. `indexes` says which of the draft's lines each line of the body is.
 */
export function orderRequest(yard, { order, addressed }) {
  function destination({ to, rank }, name) {
    const place = addressed ? read(rankField(name), rank) : null;
    return { to: addressed ? to.trim() : "", ...(place !== null && { rank: place }) };
  }
  function readLine(line, index) {
    const name = nameOfLine(order.lines, index);
    const quantity = read(quantityField(name), line.quantity);
    return {
      type: line.type,
      quantity,
      ...destination(line, name),
      ...(line.where.length && { where: line.where }),
    };
  }
  function readNamed(named) {
    if (named.track && !find(yard, named))
      refuse({ key: `named ${named.car}`, label: named.car }, T.order.namedCarIsLost);
    return { car: named.car, ...destination(named, named.car) };
  }
  const lines = order.lines.map((line, index) => tryTo(() => readLine(line, index)));
  const named = order.named.map((one) => tryTo(() => readNamed(one)));
  const faults = [...lines, ...named].flatMap(({ error }) => error ?? []);
  const indexes = [...lines.keys()].filter((index) => lines[index].value?.quantity);
  const body = {
    lines: indexes.map((index) => lines[index].value),
    named: named.map(({ value }) => value),
    partial: order.partial,
    ...(includesOwed(yard, order) && { owed: true }),
  };
  const isEmpty = !body.lines.length && !body.named.length && !body.owed;
  return { body: isEmpty || faults.length ? null : body, faults, indexes };
}
