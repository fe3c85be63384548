// One analysis at a time: its tree, the way to the others, and where it differs from the one seen last.

import { button, make, note, number } from "./dom.js";
import { treeView } from "./tree.js";

const DIFFERENCES_NAMED = 3;

/** Give each node a key for what it is and where it stands, and the words below it. */
function keyed(nodes) {
  const words = nodes.map(() => []);
  const starts = [];
  let spoken = 0;
  for (const node of nodes) {
    starts.push(spoken);
    if (node.kind !== "word") continue;
    spoken += !node.zeroed;
    for (let above = node.parent; above !== null; above = nodes[above].parent) words[above].push(node.label);
  }
  const place = (at) => [nodes[at]?.label, starts[at], words[at]?.length];
  return nodes.map((node, at) => ({ ...node, words: words[at].join(" "), key: `${place(at)} ${node.detail} in ${place(node.parent)}` }));
}

function differences(nodes, earlier) {
  const known = new Set(earlier.map((node) => node.key));
  for (const node of nodes) node.isNew = node.kind !== "word" && !known.has(node.key);
  const highest = nodes.filter((node) => node.isNew && !nodes[node.parent]?.isNew).slice(0, DIFFERENCES_NAMED);
  return highest.map((node) => `${node.label} over ${node.words ? `“${node.words}”` : "no words"}`).join("; ");
}

/** `earlier` is the result that was shown last for this sentence, if any. `turnTo` asks for another analysis. */
export function analysisCard(result, earlier, turnTo) {
  const { at, count, hasMore, analyses: [{ tree, decomposition, meaning, value }] } = result;
  const nodes = keyed(tree);
  const changed = earlier && earlier.at !== at && (differences(nodes, keyed(earlier.analyses[0].tree)) || "an entry's meaning");
  // A disabled button would lose the focus.
  const turn = (text, to, exists) => Object.assign(button(text, () => exists && turnTo(to), text), { ariaDisabled: String(!exists) });
  return make(
    "article.card", {},
    count !== "1" && make("div.pager", {},
      turn("Previous", at - 1, at > 0), make("span.position", {}, `${number(at + 1)} of ${count}`), turn("Next", at + 1, hasMore)),
    changed && note(`It differs from analysis ${number(earlier.at + 1)} in ${changed}.`),
    nodes.length > 0 && treeView(nodes),
    make("pre.decomposition", {}, decomposition),
    meaning && [make("h3", {}, value ? "Value" : "Meaning"), make("pre.meaning", {}, value ?? meaning)],
  );
}
