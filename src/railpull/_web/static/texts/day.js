// The words of orders, trains, plans and sheets.

import { counted, firstFew, joined, number } from "./grammar.js";

export const order = {
  title: "Order",
  total: (cars, named) => joined(cars && counted(cars, "car"), named && `${number(named)} named`),
  skip: "Skip to the plan",
  isMixed: "A sheet was withdrawn. Its order is back here, together with what you entered since.",
  findType: "Find a type",
  findTypeHelp: "For any of several types, enter Eanos|Eaos or Sg*",
  addLine: (type) => `Add a line for ${type}`,
  add: "Add to the order",
  columns: ["Type", "Can go", "Wanted"],
  supplyHelp: "So many cars would serve this line",
  lineName: (type, part) => (part > 1 ? `${type}, part ${part}` : type),
  quantityOf: (name) => `Order of ${name}`,
  and: "and",
  more: "+ more",
  anotherLine: (type) => `Another line for ${type}`,
  removeLine: (name) => `Remove the line ${name}`,
  only: "only…",
  conditionsOf: (name) => `Conditions for ${name}`,
  destinations: "Destinations",
  destination: "Destination",
  destinationOf: (name) => `Destination of ${name}`,
  to: "to",
  collectingTrack: "collecting track",
  ownTrack: ({ count }) => `in the yard, ${count ? counted(count, "car") : "empty"}`,
  rank: "rank",
  rankOf: (name) => `Rank of ${name}`,
  rankHelp: "A lower rank ends nearer the head. Leave it empty for any order.",
  namedCars: "Named cars",
  namedFacts: ({ car, track }) => joined(car.type, track),
  unname: (car) => `Do not name ${car}`,
  namedCarIsLost:
    "this car has no number, and its track has changed. Take it out of the order with ×, and name it again.",
  inSettings: (rules) => `In Settings: ${rules.join(". ")}.`,
  sendWhatCan: "Send as many as possible",
  onlyAvailable: (count) => (count ? `Only ${number(count)} can be sent.` : "None can be sent."),
  cannotBeSent: (count) => `${counted(count, "car")} cannot be sent.`,
  guide: {
    title: "No order yet",
    tasks: [
      "Enter how many cars the workshop wants, or drop its file here.",
      "Print the switch list for the crew.",
      "When they are back, confirm which cars went.",
    ],
  },
};

export const conditions = {
  title: (type) => `Which ${type} will do?`,
  any: "Any",
  value: (value, count) => `${value || "(blank)"} · ${counted(count, "car")}`,
  unlisted: (count) => `Not in this list: the values of ${counted(count, "car")}.`,
  noColumns: "The yard's list has no columns of its own, such as an owner.",
  other: "Other conditions",
  otherHelp: "Such as length<15, Owner=Agri|Chem, Clean!=N or Inspection<=today+30.",
  serving: (count) => `${counted(count, "car")} would serve.`,
  use: "Use these conditions",
};

const withDestination = (what, to) => (to ? `${what} for ${to}` : what);
const owedLine = ({ quantity, type, where = [], to }) =>
  withDestination(`${quantity} ${type}${where.length ? ` (${joined(...where)})` : ""}`, to);
const allOwed = ({ lines, named }) =>
  firstFew([...lines.map(owedLine), ...named.map(({ car, to }) => withDestination(car, to))], 10);

export const owed = {
  isOwed: (what) => `Still owed: ${allOwed(what)}.`,
  isInOrder: (what) => `This order includes what is owed: ${allOwed(what)}.`,
  takeOut: "Leave it out",
  clear: "No longer wanted",
  clearTitle: "Is this no longer wanted?",
  clearHelp: (what) => `${allOwed(what)} will no longer be owed.`,
  clearIt: "Yes, nothing is owed",
};

export const train = {
  title: "Arriving train",
  name: "The train",
  help: "Drop a file, paste rows from Excel, or type one car a line.",
  rows: "Cars of the train",
  example: "31 80 5377 001-8 Eanos\n33 85 4674 120-2 Shimmns",
  fromFarEndHelp: "Otherwise the first car is the one that the engine couples to.",
  correct: "Correct it here",
  removeFile: "Remove the file",
  typedIsKept: "What you typed is kept, and comes back after this file.",
  wasRead: (count) => `${counted(count, "car")}, from the engine back`,
  columns: ["", "Car", "Type", "Length"],
  guide: {
    title: "No train yet",
    tasks: [
      "List its cars, and see where they go.",
      "Print the switch list for the crew.",
      "When they are back, confirm that it is parked.",
    ],
  },
};

const wantedIn = (lines) =>
  lines.filter((line) => line.quantity.trim()).map((it) => `${it.quantity} ${it.type}`);

export const replaced = {
  order: ({ lines, named }) =>
    `Your earlier order: ${firstFew([...wantedIn(lines), ...named.map(({ car }) => car)], 3)}.`,
  train: ({ dropped }) => `Your earlier train: ${dropped?.file.name ?? "typed by hand"}.`,
  putBack: "Put it back",
};

export const work = {
  title: "Switch list",
  planning: "Planning…",
  nothingToDo: "No car is to be moved",
  changeOrSend: "Change the order, or send these.",
  estimate: (minutes) => `An estimate, at ${minutes} minutes a step`,
  effort: (steps, cost) => `${counted(steps, "step")}${cost ? ` and a cost of ${cost}` : ""}`,
  before: (effort) => `Before this change: ${effort}.`,
  takeAdvice: "Use it",
};

export const steps = {
  title: "Steps",
  columns: ["No.", "Track", "Cars", "Uncouple behind", "On engine"],
  next: "Next step",
  back: "Back",
  reset: "Reset",
  follow: "Follow the work on the tracks.",
  doing: ({ number, action, count, track }) =>
    action === "pick"
      ? `Step ${number}: pick up ${counted(count, "car")} from ${track}.`
      : `Step ${number}: set out ${counted(count, "car")} on ${track}.`,
  onEngine: "On the engine",
};

export const cost = {
  title: "About the cost",
  timeHelp: (minutes) =>
    `The time is an estimate, at ${minutes} minutes a step. Both can be changed in Settings.`,
  ruleColumns: ["Rule of thumb", "Its plan"],
  overdueColumns: ["Overdue cars that stay", "Why"],
};

const isTrain = (kind) => kind === "arrival";

export const sheet = {
  print: "Print switch list",
  printHelp: "Fixes this plan under a number, and prints it",
  lookFirst:
    "Nothing was printed, because the plan has changed or has a new warning. Look at it, and print again.",
  badge: (sheet) => `no. ${sheet}`,
  isOut: (sheet) => `Sheet ${sheet} is with the crew`,
  printedAt: (day, time, isToday) =>
    `Printed ${isToday ? "today" : `on ${day}`} at ${time}. It stays as it is until you confirm or cancel it.`,
  isStillOpen: (sheet) => `Sheet ${sheet} is still open. Confirm or cancel it first.`,
  to: (track) => `To ${track}`,
  done: ({ kind, shift }) => (isTrain(kind) ? "Train parked" : `${shift ? "Shift" : "Pull"} done`),
  noLongerFits: "The yard has changed, and this sheet no longer fits it.",
  faultRemedy: (done) =>
    `If the crew has worked it, say what happened under “${done}”. If not, cancel the sheet, or undo the change.`,
  workbook: "Workbook",
  printAgain: "Print again",
  fileName: (yard, { sheet, number }) => `${yard} ${sheet ? `sheet ${sheet}` : `entry ${number}`}`,
  cancel: "Cancel sheet",
  cancelTitle: (sheet) => `Cancel sheet ${sheet}?`,
  cancelHelp: (kind) =>
    `Do this if the crew will not work it. The yard stays as it is, and you can change the ${isTrain(kind) ? "train" : "order"}.`,
  cancelIt: "Yes, cancel the sheet",
  wasCancelled: (sheet) => `Sheet ${sheet} was cancelled.`,
  takeBack: (kind) => `Use its ${isTrain(kind) ? "train" : "order"}`,
};

export const happened = {
  title: ({ sheet, kind }) => `Sheet ${sheet}: ${isTrain(kind) ? "is the train parked" : "which cars went"}?`,
  untick: ({ kind }) =>
    isTrain(kind) ? "Untick the cars that did not come." : "Untick the cars that stayed where they were.",
  despiteChanges: "The crew worked it all the same. Record it by car number.",
  anotherWent: "Another car went",
  carThatWent: "Car that went as well, or instead",
  wentTo: "It went to",
  standElsewhere: "Cars stand elsewhere",
  firstCar: "From car",
  lastCar: "Up to car",
  onlyOne: "only that one",
  standOn: "They stand at the head of",
  removeLine: "Remove this line",
  carHint: ({ car, track, position }) => joined(car.type, `${track}, position ${position}`),
  completeTheLine: "Complete the line to see the tracks afterwards.",
  afterwards: "The tracks afterwards",
  confirm: ({ kind }, went, stayed) =>
    isTrain(kind)
      ? joined(`Confirm: ${counted(went, "car")} parked`, stayed && `${stayed} did not come`)
      : joined(`Confirm: ${counted(went, "car")} went`, stayed && `${stayed} stayed`),
};
