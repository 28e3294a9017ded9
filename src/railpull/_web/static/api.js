// Requests to the server.

import { redraw } from "./drawing.js";
import { recall, remember } from "./local.js";
import * as T from "./texts/index.js";

/** `returns` counts the times that the server has answered again after it was lost. */
export const connection = { lost: false, returns: 0 };

export class Refusal extends Error {
  constructor({ error, message, fields = [], shortages = [], train = null }) {
    super(message);
    Object.assign(this, { kind: error, fields, shortages, train });
  }
}

/** Gives the words for an error. Those for a lost connection change when it is back. */
export const messageOf = (error) =>
  error.kind === "offline" && !connection.lost ? T.server.isBack : error.message;

/** Takes the token out of the address, so that it is not passed on with a link. */
export function takeToken() {
  const token = new URLSearchParams(location.search).get("token");
  if (token === null) return;
  remember("token", token);
  history.replaceState(null, "", location.pathname + location.hash);
}

function noteConnection(lost) {
  if (lost === connection.lost) return;
  connection.lost = lost;
  if (!lost) connection.returns++;
  redraw();
}

function lose(signal) {
  if (!signal?.aborted) noteConnection(true);
  throw new Refusal({ error: "offline", message: T.server.isLost });
}

/** With a `body` it is a POST. */
export async function send(route, body, signal) {
  const headers = { "X-Requested-With": "railpull" };
  if (recall("token")) headers["X-Railpull-Token"] = encodeURIComponent(recall("token"));
  if (body) headers["Content-Type"] = "application/json";
  const request = { method: body ? "POST" : "GET", headers, body: body && JSON.stringify(body), signal };
  const answer = await fetch(`api/${route}`, { ...request, cache: "no-store" }).catch(() => lose(signal));
  noteConnection(false);
  if (answer.ok) return answer;
  const fallback = { error: "server", message: T.server.failed(answer.status, answer.statusText) };
  const refusal = await answer.json().catch(() => ({}));
  throw new Refusal(refusal.message ? refusal : fallback);
}

export async function ask(route, body, signal) {
  const answer = await send(route, body, signal);
  return answer.json().catch(() => lose(signal));
}

let unanswered = {};

/** A write whose answer was lost is sent again under the same key, so it is recorded once. */
export async function askOnce(route, body) {
  const content = JSON.stringify([route, body]);
  if (unanswered.content !== content) {
    unanswered = { content, key: crypto.getRandomValues(new Uint32Array(4)).join("-") };
  }
  const answer = await ask(route, { request: unanswered.key, ...body });
  unanswered = {};
  return answer;
}
