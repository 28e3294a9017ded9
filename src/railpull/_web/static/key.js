// The colours and marks of cars, and the key to them.

import { h } from "./dom.js";
import { session } from "./session.js";

export const MARKS = { hold: "held", immovable: "immovable", take: "named", overdue: "overdue" };

const BANDS = [
  { most: 7, tint: "#f4f8fc", text: "up to 7 days" },
  { most: 30, tint: "#d6e6f5", text: "up to 30" },
  { most: 60, tint: "#f9ecc0", text: "up to 60" },
  { most: 90, tint: "#f7cf8f", text: "up to 90" },
  { most: Infinity, tint: "#ee9d84", text: "longer" },
];

export const waitTint = (days) => BANDS.find(({ most }) => days <= most)?.tint ?? "#fff";

const entry = (sign, text) => h("span", {}, sign, text);

function swatch(text, tint, className = "swatch") {
  const element = h("i", { className }, text);
  element.style.setProperty("--tint", tint);
  return element;
}

export const waitKey = () => [
  ...BANDS.map(({ tint, text }) => entry(swatch("", tint), text)),
  entry(swatch("?", "#fff"), "no date"),
];

export function typesKey(types) {
  return session.yard.types
    .filter(({ type }) => types.includes(type))
    .map(({ type, code, tint }) => entry(swatch(code, tint), type));
}

/** Only the marks that these cars have. `sent` says what the dark cars do. */
export function marksKey(cars, sent) {
  const marks = Object.entries(MARKS).filter(([mark]) => cars.some((car) => car[mark]));
  return [
    h("b", {}, "◀ Head"),
    sent && entry(swatch("", "var(--ink)"), sent),
    ...marks.map(([mark, text]) => entry(h("i", { className: `mark ${mark}` }), text)),
  ];
}
