// Requests to the server, and files in the form that it takes.

export class Refusal extends Error {
  constructor({ error, message, shortages }) {
    super(message);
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

export const yardRequest = ({ yard, tracks, settings }) => ({ yard, tracks, settings });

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
