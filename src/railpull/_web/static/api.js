// Requests to the server.

import { recall, remember } from "./local.js";

const OFFLINE = "The server does not answer. Check that it is running. What you have typed is kept.";

class Refusal extends Error {
  constructor({ error, message, fields = [], shortages = [] }) {
    super(message);
    Object.assign(this, { kind: error, fields, shortages });
  }
}

/** Takes the token out of the address, so that it is not passed on with a link. */
export function takeToken() {
  const token = new URLSearchParams(location.search).get("token");
  if (token === null) return;
  remember("token", token);
  history.replaceState(null, "", location.pathname + location.hash);
}

/** With a `body` it is a POST. */
export async function send(route, body, signal) {
  const headers = { "X-Requested-With": "railpull" };
  if (recall("token")) headers["X-Railpull-Token"] = encodeURIComponent(recall("token"));
  if (body) headers["Content-Type"] = "application/json";
  const request = { method: body ? "POST" : "GET", headers, body: body && JSON.stringify(body), signal };
  const answer = await fetch(`api/${route}`, { ...request, cache: "no-store" }).catch(() => {
    throw new Refusal({ error: "offline", message: OFFLINE });
  });
  if (answer.ok) return answer;
  const fallback = {
    error: "server",
    message: `The server answered ${answer.status}: ${answer.statusText}.`,
  };
  const refusal = await answer.json().catch(() => ({}));
  throw new Refusal(refusal.message ? refusal : fallback);
}

export const ask = async (...request) => (await send(...request)).json();

let unanswered = {};

/** A write whose answer was lost is sent again under the same key, so it is recorded once. */
export async function askOnce(route, body) {
  const content = JSON.stringify([route, body]);
  if (unanswered.content !== content) {
    unanswered = { content, key: crypto.getRandomValues(new Uint32Array(4)).join("-") };
  }
  const answer = await ask(route, { ...body, request: unanswered.key });
  unanswered = {};
  return answer;
}

/** Gives a function that asks, and whose answer is null if it has been called again since. */
export function latestOnly() {
  let pending = new AbortController();
  return async (work, pause = 0) => {
    pending.abort();
    const { signal } = (pending = new AbortController());
    if (pause) await new Promise((resume) => setTimeout(resume, pause));
    if (signal.aborted) return null;
    const outcome = await work(signal).then(
      (answer) => ({ answer }),
      (error) => ({ error }),
    );
    return signal.aborted ? null : outcome;
  };
}
