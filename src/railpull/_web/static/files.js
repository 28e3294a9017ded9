// Files on their way to the server, and back to the user.

import { send } from "./api.js";
import { $ } from "./dom.js";
import { complain, forgetError } from "./notices.js";
import { session } from "./session.js";
import * as T from "./texts/index.js";

/** In the form that the server takes. */
export function upload(file) {
  forgetError(); // it may be that of the file which this one corrects
  const most = session.server.most_bytes;
  return new Promise((resolve, reject) => {
    if (file.size > most) throw new Error(T.file.tooLarge(file.name, most / 2 ** 20));
    const reader = new FileReader();
    reader.onload = () => resolve({ name: file.name, base64: reader.result.split("base64,")[1] ?? "" });
    reader.onerror = () => reject(new Error(T.file.unreadable(file.name)));
    reader.readAsDataURL(file);
  });
}

export function chooseFile(open) {
  $("file").value = "";
  $("file").onchange = () => $("file").files.length && upload($("file").files[0]).then(open).catch(complain);
  $("file").click();
}

export async function download(route, name, body) {
  const href = URL.createObjectURL(await (await send(route, body)).blob());
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export async function print(route, body) {
  const page = await (await send(route, body)).text();
  $("paper").title = T.file.paper;
  $("paper").onload = () => $("paper").contentWindow.print();
  $("paper").srcdoc = page;
}
