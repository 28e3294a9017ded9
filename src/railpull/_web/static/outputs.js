// Printing and downloads. They are made from the very plan that the page shows.

import { ask, send, yardRequest } from "./api.js";
import { $, h, notify } from "./dom.js";
import { current } from "./plan.js";

function offer(id, action) {
  $(id).onclick = () => {
    const { state, plan } = current();
    action({ ...yardRequest(state), plan }).catch((error) => notify([error.message]));
  };
}

function save(blob, name) {
  const href = URL.createObjectURL(blob);
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

offer("print", async (request) => {
  const page = await (await send("documents/html", request)).text();
  $("paper").onload = () => $("paper").contentWindow.print();
  $("paper").srcdoc = page;
});
offer("get-workbook", async (request) => {
  save(await (await send("documents/xlsx", request)).blob(), "plan.xlsx");
});
offer("get-plan", async ({ plan: { report, ...plan } }) => {
  save(new Blob([JSON.stringify(plan, null, 2)], { type: "application/json" }), "plan.json");
});
offer("get-next", async (request) => {
  const { file, warnings } = await ask("next-inventory", request);
  save(new Blob([Uint8Array.from(atob(file.base64), (byte) => byte.charCodeAt(0))]), file.name);
  notify(warnings);
});
