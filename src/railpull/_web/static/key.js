// The colours and marks of cars, and the key to them.

import { MARKS } from "./cars.js";
import { h } from "./dom.js";
import * as T from "./texts/index.js";

const BANDS = [
  { most: 7, tint: "#f4f8fc" },
  { most: 30, tint: "#d6e6f5" },
  { most: 60, tint: "#f9ecc0" },
  { most: 90, tint: "#f7cf8f" },
  { most: Infinity, tint: "#ee9d84" },
];

export const waitTint = (days) => BANDS.find(({ most }) => days <= most)?.tint ?? "#fff";

const entry = (sign, text) => h("span", {}, sign, text);

export const swatch = (text, tint) =>
  h("i", { class: "swatch", style: `--tint: ${tint}`, "aria-hidden": true }, text);

export const waitKey = () => [
  ...BANDS.map(({ tint, most }) => entry(swatch("", tint), T.picture.waited(most))),
  entry(swatch("?", "#fff"), T.picture.noDate),
];

export function typesKey(yard, types) {
  return yard.types
    .filter(({ type }) => types.includes(type))
    .map(({ type, code, tint }) => entry(swatch(code, tint), type));
}

/** Only the marks that these cars have. `sent` says what the dark cars do. */
export function marksKey(cars, sent) {
  const marks = MARKS.filter((mark) => cars.some((car) => car[mark]));
  return [
    h("b", {}, T.picture.head),
    sent && entry(swatch("", "var(--ink)"), sent),
    ...marks.map((mark) => entry(h("i", { class: `mark ${mark}` }), T.marks[mark])),
  ];
}
