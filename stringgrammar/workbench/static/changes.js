// What the last save did to the language and to the suite.

import { ask, clear } from "./ask.js";
import { byId, fill, make, note, number } from "./dom.js";

export async function showChanges(state) {
  const [sentences, suite] = [byId("changed-sentences"), byId("changed-suite")];
  byId("changes").hidden = !state.hasEarlier;
  [sentences, suite].forEach(clear);
  if (!state.hasEarlier) return;
  const scores = state.suite && (await ask(suite, "suite"));
  if (scores) {
    const verdict = make(scores.passed === scores.total ? "strong.good" : "strong.bad", {}, `${number(scores.passed)} of ${number(scores.total)}`);
    fill(suite, make("p", {}, verdict, ` pass in ${state.suite.name}. `, make("span.muted", {}, scores.failing.items[0]?.text)));
  }
  const found = await ask(sentences, "changes");
  if (!found) return;
  const line = ({ change, sentence, before, after }) => make(
    "li", {}, make(change === "lost" ? "span.tag.bad" : "span.tag.good", {}, change), " ", sentence || "(no words)",
    change === "changed" && make("span.muted", {}, ` from ${before} analyses to ${after}`));
  fill(sentences, found.differences.length
    ? [make("ul.faults", {}, found.differences.map(line)), !found.isComplete && note("These are some of the shortest.")]
    : note(`Every sentence of up to ${found.maxWords} words has as many analyses as before.`));
}
