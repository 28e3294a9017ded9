// Requests to the server, and files in the form that it takes.

// Messages name the command line's flags. These have their own places on the page.
const ON_THE_PAGE = [
  [/ ?Lower --head-cost or raise --block-cost\./, " Change one in Settings."],
  [/Name it with --column \w+=HEADER\./g, "Choose it below."],
  [/: see --sheet\./, ". Click the file's name to change the sheet."],
  [/Pick one with --sheet NAME/, "Choose one below"],
  [/remove it from --\w+( or the order)?/, "lift its rule in Settings"],
  [/with --close ("[^"]*")/g, "by entering $1 below"],
  [/Give --date-order day-first or month-first/g, "Choose it in Settings"],
  [/--lead-length/g, "the length of the lead"],
  [/--lead-cars/g, "the cars that the lead holds"],
  [/--prefer oldest/g, "preferring the oldest cars"],
];

export const inPageWords = (text) => ON_THE_PAGE.reduce((said, pair) => said.replace(...pair), text);

export class Refusal extends Error {
  constructor({ error, message, shortages }) {
    super(inPageWords(message));
    Object.assign(this, { kind: error, shortages: shortages ?? [] });
  }
}

export async function send(route, body, signal) {
  const post = body && {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(body),
  };
  const answer = await fetch(`api/${route}`, { ...post, signal }).catch(() => {
    const message = "The server does not answer. Start railpull serve again, and reload.";
    throw new Refusal({ error: "offline", message });
  });
  if (answer.ok) return answer;
  const fallback = { error: "server", message: `The server answered ${answer.status}: ${answer.statusText}.` };
  const refusal = await answer.json().catch(() => ({}));
  throw new Refusal(refusal.message ? refusal : fallback);
}

export const ask = async (...request) => (await send(...request)).json();

let unset = {};

/** The page sends all its settings, so none of the server's may apply behind its back. */
export function overrule(serverSettings) {
  unset = Object.fromEntries(Object.keys(serverSettings).map((key) => [key, null]));
}

export const yardRequest = ({ yard, tracks = null, settings = {} }) =>
  ({ yard, tracks, settings: { ...unset, ...settings } });

export function upload(file, mostBytes) {
  return new Promise((resolve, reject) => {
    if (file.size > mostBytes) {
      throw new Error(`${file.name} is too large. The limit is ${mostBytes / 2 ** 20} MB.`);
    }
    const reader = new FileReader();
    reader.onload = () => resolve({ name: file.name, base64: reader.result.split("base64,")[1] ?? "" });
    reader.onerror = () => reject(new Error(`${file.name} cannot be read. Choose a file, not a folder.`));
    reader.readAsDataURL(file);
  });
}
