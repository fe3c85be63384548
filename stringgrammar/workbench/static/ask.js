// Asking the server. Each box on the page shows the answer to the last question that was asked for it.

import { fill, make } from "./dom.js";

const MILLISECONDS_BETWEEN_ASKS = 150;
const latest = new WeakMap();

export const pause = (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds));

export function post(name, question) {
  const headers = { "Content-Type": "application/json" };
  return fetch(`/api/${name}`, { method: "POST", headers, body: JSON.stringify(question) });
}

/** Empty a box, and drop the answer that it was waiting for. */
export function clear(box) {
  latest.delete(box);
  delete box.dataset.pending;
  fill(box);
}

/** The answer; or null if there was an error, which the box then shows, or if a later question replaced this.
 * What the box holds stays until then. The server drops work that nobody asks about, so a hidden box does not ask. */
export async function ask(box, name, question = {}) {
  const turn = {};
  latest.set(box, turn);
  for (;;) {
    const answer = await post(name, question)
      .then((response) => response.json())
      .catch(() => ({ error: "The workbench does not answer." }));
    if (latest.get(box) !== turn) return null;
    delete box.dataset.pending;
    if (answer.error) {
      fill(box, make("pre.error", {}, answer.error));
      return null;
    }
    if (!answer.pending) return answer;
    box.dataset.pending = `${answer.pending}…`;
    do await pause(MILLISECONDS_BETWEEN_ASKS);
    while (latest.get(box) === turn && box.closest("[hidden]"));
    if (latest.get(box) !== turn || !box.isConnected) return null;
  }
}
