// All the words of the page are in this folder, and nowhere else. The server words its own messages.
//
// A module reads them as `T.group.name`. A text with a number or a name in it is a function, so
// that another language can put the parts in its own order.

export { LANGUAGE, dayName, number } from "./grammar.js";
export * from "./cars.js";
export * from "./day.js";
export * from "./frame.js";
export * from "./history.js";
export * from "./lists.js";
export * from "./records.js";
export * from "./yard.js";
