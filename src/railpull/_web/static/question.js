// Something that a screen needs from the server while it is drawn, such as the plan of an order.

import { ask, connection } from "./api.js";
import { redraw } from "./drawing.js";

const NOT_ASKED = { busy: false };

/**
 * Gives a function to call on each drawing, as `outcomeOf(route, body, { yard, pause })`.
 *
 * It asks the server whenever the route, the body or the state of `yard` is new, after `pause`
 * milliseconds, and has the page redrawn when the answer comes. With no route it asks nothing.
 * It returns at once, with:
 *
 *   answer, error  what came last. While `busy`, they are those of the question before.
 *   busy           whether a newer answer is on its way
 *   earlier        the last answer before this one
 *   settled        a promise of the outcome, or of null if another question has replaced this one
 *
 * `request` takes the place of `ask` for an answer that is not JSON.
 */
export function question(request = ask) {
  let asked = { outcome: NOT_ASKED };

  async function fetchOutcome(own, route, body, pause) {
    const { signal } = own.control;
    if (pause) await new Promise((resume) => setTimeout(resume, pause));
    const result = await request(route, body, signal).then(
      (answer) => ({ answer }),
      (error) => ({ error }),
    );
    if (signal.aborted) return null;
    const { answer, earlier, settled } = own.outcome;
    own.outcome = { ...result, busy: false, earlier: answer ?? earlier, settled };
    redraw();
    return own.outcome;
  }

  return (route, body = null, { yard = null, pause = 0 } = {}) => {
    // A server that was away may have been restarted, and then it has forgotten its proposals.
    const content = JSON.stringify([route, body, yard?.mark, yard?.today, connection.returns]);
    if (content === asked.content) return asked.outcome;
    asked.control?.abort();
    const subject = route?.split("?")[0];
    const before = subject === asked.subject ? asked.outcome : {};
    asked = { content, subject, outcome: NOT_ASKED, control: new AbortController() };
    if (route) asked.outcome = { ...before, busy: true, settled: fetchOutcome(asked, route, body, pause) };
    return asked.outcome;
  };
}
