// One type in the order. With destinations it has a quantity for each of them.

import { button, counted, fill, h } from "./dom.js";
import { change, draft } from "./draft.js";
import { session } from "./session.js";

const NOTHING = { quantity: 0, to: "" };

export function destinationInput(what, set) {
  const input = h("input", { className: "to", ariaLabel: `Destination of ${what}`, autocomplete: "off" });
  input.setAttribute("list", "destinations");
  input.placeholder = "collecting track";
  input.oninput = () => set(input.value.trim());
  return input;
}

export function orderLine(type) {
  const [swatch, supply, note] = [
    h("span", { className: "swatch", ariaHidden: true }),
    h("span", { className: "quiet" }),
    h("p"),
  ];
  const split = Object.assign(button("+ more", addPart, "link"), {
    ariaLabel: `Another destination for ${type}`,
  });
  const [parts, more] = [[part(0)], h("div")];
  const head = h("label", {}, swatch, h("b", {}, type), supply, parts[0].quantity);
  const item = h("li", {}, head, parts[0].element, more, note);

  function edit(index, changes) {
    const { lines } = draft();
    const own = lines.filter((line) => line.type === type);
    if (own[index]) Object.assign(own[index], changes);
    else lines.push({ type, ...NOTHING, ...changes });
    const isVoid = own.length === 1 && index === 0 && !own[0].quantity;
    change({ lines: lines.filter((line) => !(isVoid && line.type === type)) }, true);
  }

  function addPart() {
    edit(parts.length, {});
    parts.at(-1).to.focus();
  }

  function part(index) {
    const what = index ? `${type}, part ${index + 1}` : type;
    const quantity = h("input", { type: "number", min: 0, step: 1, placeholder: "0", inputMode: "numeric" });
    quantity.ariaLabel = `Order of ${what}`;
    quantity.oninput = () => edit(index, { quantity: Number(quantity.value) });
    const to = destinationInput(what, (value) => edit(index, { to: value }));
    return {
      quantity,
      to,
      element: h(
        "div",
        { className: "part" },
        h("span", { className: "quiet" }, "to"),
        to,
        index ? quantity : split,
      ),
    };
  }

  function show(key, lines, addressed) {
    swatch.textContent = key?.code ?? "…";
    swatch.style.setProperty("--tint", key?.tint ?? "#fff");
    supply.textContent = key?.available.toLocaleString("en") ?? "";
    supply.title = key ? `${key.available} of ${counted(key.cars, "car")} can be sent` : "";
    item.classList.toggle(
      "ordered",
      lines.some(({ quantity }) => quantity),
    );
    while (parts.length < lines.length) more.append(parts[parts.push(part(parts.length)) - 1].element);
    while (parts.length > Math.max(1, lines.length)) parts.pop().element.remove();
    parts.forEach(({ quantity, to }, index) => {
      const line = lines[index] ?? NOTHING;
      if (Number(quantity.value) !== line.quantity) quantity.value = line.quantity || "";
      if (to.value.trim() !== line.to) to.value = line.to;
      to.placeholder = session.yard.settings["collect-track"] ?? "collecting track";
    });
    parts[0].element.hidden = !addressed || !lines.length;
  }

  function showShortage(available, missing) {
    const short =
      available !== undefined && (available ? `Only ${available} can be sent.` : "None can be sent.");
    fill(note, [short || (missing && `${counted(missing, "car")} cannot be sent.`)]);
    note.className = short ? "problem" : "warning";
    parts[0].quantity.ariaInvalid = Boolean(short);
  }

  return { item, show, showShortage, focus: () => parts[0].quantity.select() };
}
