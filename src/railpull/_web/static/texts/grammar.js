// How the page's language writes numbers, dates, plurals and lists.

export const LANGUAGE = "en";

const [numbers, days] = [
  new Intl.NumberFormat(LANGUAGE),
  new Intl.DateTimeFormat("en-GB", { dateStyle: "full" }),
];

export const number = (count) => numbers.format(count);
export const dayName = (day) => days.format(new Date(`${day}T12:00`));
export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

/** Joins the parts that are not empty with commas. */
export const joined = (...parts) => parts.filter(Boolean).join(", ");

export const firstFew = (names, most = 6) =>
  names.length > most
    ? `${joined(...names.slice(0, most - 1))} and ${number(names.length - most + 1)} more`
    : joined(...names);
