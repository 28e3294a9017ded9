// Files on their way to the server, and back to the user.

import { send } from "./api.js";
import { $, h } from "./dom.js";
import { complain } from "./notices.js";
import { session } from "./session.js";

/** In the form that the server takes. */
export function upload(file) {
  const most = session.server.most_bytes;
  return new Promise((resolve, reject) => {
    if (file.size > most) throw new Error(`${file.name} is too large. The limit is ${most / 2 ** 20} MB.`);
    const reader = new FileReader();
    reader.onload = () => resolve({ name: file.name, base64: reader.result.split("base64,")[1] ?? "" });
    reader.onerror = () => reject(new Error(`${file.name} cannot be read. Choose a file, not a folder.`));
    reader.readAsDataURL(file);
  });
}

export function chooseFile(open) {
  $("file").value = "";
  $("file").onchange = () => $("file").files.length && upload($("file").files[0]).then(open).catch(complain);
  $("file").click();
}

export async function download(route, name) {
  const href = URL.createObjectURL(await (await send(route)).blob());
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export async function print(route) {
  const page = await (await send(route)).text();
  $("paper").onload = () => $("paper").contentWindow.print();
  $("paper").srcdoc = page;
}
