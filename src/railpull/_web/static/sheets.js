// The life of a sheet: printing fixes it, and then it is confirmed or cancelled.

import { confirm, footer, form, record, showDialog, submit } from "./dialog.js";
import { button, counted, h, quiet } from "./dom.js";
import { NO_ORDER, NO_TRAIN, change, draft } from "./draft.js";
import { download, print } from "./files.js";
import { complain, reporting } from "./notices.js";
import { at, session, write } from "./session.js";
import { forgetProposal } from "./work.js";

const documentOf = (entry, kind) => at(`entries/${entry}/documents/${kind}`);

export const reprint = reporting((entry) => print(documentOf(entry, "html")));

export const saveWorkbook = reporting(({ number, sheet }) =>
  download(
    documentOf(number, "xlsx"),
    `${session.yard.name} ${sheet ? `sheet ${sheet}` : `entry ${number}`}.xlsx`,
  ),
);

export function printButton({ kind, proposal, revision }) {
  async function fix({ target }) {
    target.disabled = true;
    try {
      const entry = await write("sheets", { proposal }, revision);
      change(
        kind === "pull"
          ? afterPrintingAPull()
          : { train: NO_TRAIN, printedTrain: { ...draft().train, sheet: entry.sheet } },
      );
      reprint(entry.number);
    } catch (error) {
      complain(error);
      target.disabled = false;
      if (error.kind === "offline") return;
      forgetProposal();
      change({});
    }
  }
  return Object.assign(button("Print switch list", fix, "primary"), {
    title: "Fixes this plan under a number, and prints it",
  });
}

function afterPrintingAPull() {
  const { lines, named, destinations } = draft();
  const used = [...lines, ...named].map(({ to }) => to).filter(Boolean);
  return { ...NO_ORDER, destinations: [...new Set([...used, ...destinations])].slice(0, 30) };
}

export function sheetButtons(sheet) {
  const done =
    sheet.kind === "pull"
      ? button("Pull done", () => confirmPull(sheet))
      : button("Train parked", () => confirmArrival(sheet));
  return [
    Object.assign(done, { className: "primary" }),
    button("Cancel sheet", () => cancel(sheet)),
    button("Workbook", () => saveWorkbook(sheet.printed)),
    button("Print again", () => reprint(sheet.printed.number)), // last, where the pointer is after printing
  ];
}

function confirmPull({ sheet, deliveries }) {
  const boxes = new Map();
  const went = submit("");
  const left = () => [...boxes].filter(([, box]) => !box.checked).map(([{ key }]) => key);
  function count() {
    const stayed = left().length;
    went.textContent = `Confirm: ${counted(boxes.size - stayed, "car")} went${stayed ? `, ${stayed} stayed` : ""}`;
  }
  function tickBox(car) {
    boxes.set(car, h("input", { type: "checkbox", checked: true, onchange: count }));
    return h(
      "label",
      { className: "row" },
      boxes.get(car),
      h("b", {}, car.label),
      h("span", { className: "quiet" }, car.type, car.unit && `, unit ${car.unit}`),
    );
  }
  const groups = deliveries.flatMap(({ track, cars }) => [
    h("h3", {}, `To ${track}`),
    h("div", { className: "ticks" }, cars.map(tickBox)),
  ]);
  const run = () => record(`sheets/${sheet}/done`, { left: left() });
  count();
  const body = form(run, quiet("Untick the cars that stayed where they were."), groups, footer(went));
  showDialog(`Sheet ${sheet}: which cars went?`, [body], { size: "wide", lasting: true });
}

function confirmArrival({ sheet, deliveries }) {
  const places = deliveries.map(({ track, cars }) => `${counted(cars.length, "car")} on ${track}`).join(", ");
  const text = `This records ${places}. If the crew put a car elsewhere, move it afterwards under Yard.`;
  confirm(`Sheet ${sheet}: is the train parked?`, text, "Confirm", () => record(`sheets/${sheet}/done`));
}

function cancel({ sheet, kind, order }) {
  const text = `Do this if the crew will not work it. The yard stays as it is, and you can change the ${kind === "pull" ? "order" : "train"}.`;
  confirm(`Cancel sheet ${sheet}?`, text, "Yes, cancel the sheet", async () => {
    await record(`sheets/${sheet}/cancel`);
    const { printedTrain } = draft();
    change(order ?? (printedTrain?.sheet === sheet ? { train: printedTrain } : {}));
  });
}
