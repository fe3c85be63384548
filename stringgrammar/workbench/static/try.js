// Try: a sentence, its analyses or what blocks it, and the words that can come next.

import { ask, clear } from "./ask.js";
import { button, byId, fill, link, make, note, number, preformatted, quotation, warning, withArrowKeys } from "./dom.js";
import { drawnTree } from "./tree.js";

const ANALYSES_AT_FIRST = 5;
const MOST_ANALYSES = 200;
const MILLISECONDS_AFTER_TYPING = 80;
const input = byId("sentence");
let parsed = null;
let shownRevision = null;
let seed = 0;
let typing = null;

export function showTry(state, _, isNavigation) {
  if (isNavigation) input.focus();
  if (shownRevision === state.revision) return;
  shownRevision = state.revision;
  clear(byId("samples"));
  offerWords();
  if (parsed === null) fill(byId("result"), note("Type a sentence and press Enter, or let Generate suggest some."));
  else parse(parsed);
}

async function parse(sentence, most = ANALYSES_AT_FIRST) {
  parsed = sentence;
  const box = byId("result");
  const result = await ask(box, "parse", { sentence, most });
  if (!result) return;
  if (!result.accepted) return explain(sentence, box);
  const count = `${result.count} ${result.count === "1" ? "analysis" : "analyses"}`;
  const more = () => parse(sentence, Math.min(most * 4, MOST_ANALYSES));
  fill(
    box,
    make("p.verdict", {}, make("strong.good", {}, "Accepted"), count,
      result.engine === "restricted" && make("span.muted", {}, "by the restricted engine")),
    result.guessed.length > 0 && warning(`Guessed from their shape: ${result.guessed.join(", ")}`),
    result.notes.map(warning),
    result.analyses.map((each, at) => analysis(each, result.count !== "1" && `Analysis ${at + 1}`)),
    result.hasMore && most < MOST_ANALYSES && button("Show more analyses", more, "more"),
  );
}

function analysis({ tree, decomposition, meaning }, title) {
  return make(
    "article.card", {},
    title && make("h2", {}, title),
    make("div.analysis", {},
      tree.length > 0 && make("div.scrolls", {}, drawnTree(tree)),
      make("pre.decomposition", {}, decomposition)),
    meaning && [make("h3", {}, "Meaning"), make("pre.meaning", {}, meaning)],
  );
}

async function explain(sentence, box) {
  const [verdict, causes] = [make("p.verdict", {}, make("strong.bad", {}, "Rejected")), make("div")];
  fill(box, verdict, causes);
  const found = await ask(causes, "explain", { sentence });
  if (!found) return;
  const blamed = [...found.unknown, ...(found.reasons[0] ?? []).flatMap((violation) => violation.words)];
  const marked = positions(found.tokens, blamed).add(found.deadEnd);
  verdict.append(make("span", {}, found.tokens.map((token, at) => [marked.has(at) ? make("mark", {}, token) : token, " "])));
  if (!found.reasons.length) return fill(causes, make("div.card", {}, make("pre.wraps", {}, found.text)));
  fill(
    causes,
    found.mayBeFewer && warning(`The search passed its budget, so fewer ${found.kind}s may be enough.`),
    found.reasons.map((reason, at) =>
      make("article.card", {}, make("h2", {}, at ? "Or, in another analysis, by" : "Blocked by"), reason.map(violation))),
  );
}

/** Where some phrases stand among the tokens. One that stands in several places is not marked in any. */
function positions(tokens, phrases) {
  const found = new Set();
  for (const phrase of phrases) {
    const words = phrase.toLowerCase().split(" ");
    const starts = [...tokens.keys()].filter((at) => words.every((word, i) => tokens[at + i]?.toLowerCase() === word));
    if (starts.length === 1) words.forEach((_, i) => found.add(starts[0] + i));
  }
  return found;
}

function violation({ name, string, words, facts, quotation: quoted }) {
  return make(
    "div.violation", {},
    make("p", {}, make("strong.name", {}, name), " in ", link("source", string), words.length > 0 && ": ",
      words.map((word) => [make("mark", {}, word), " "])),
    quotation(quoted),
    make("ul", {}, facts.map((fact) => make("li", {}, fact))),
  );
}

async function offerWords() {
  const box = byId("next");
  const begun = input.value.split(/\s/).at(-1);
  const prefix = input.value.slice(0, input.value.length - begun.length);
  let found = await ask(box, "complete", { prefix, begun });
  let before = prefix;
  const offered = found?.groups.flatMap((group) => group.items);
  if (begun && offered?.every((word) => word.toLowerCase() === begun.toLowerCase())) {
    // The last word can grow no longer, so the offer is of what follows it.
    before = `${input.value} `;
    found = await ask(box, "complete", { prefix: before });
  }
  if (!found) return;
  const take = (word) => {
    input.value = `${before}${word} `;
    input.focus();
    offerWords();
  };
  const groups = found.groups.map(({ category, items, total }) =>
    make("div.words", {}, make("span.label", {}, category),
      make("div", {}, items.map((word) => button(word, () => take(word))),
        total > items.length && make("span.muted", {}, `and ${number(total - items.length)} more`))));
  fill(
    box,
    !found.viable && note("No sentence begins like this."),
    found.canEnd && (!begun || before !== prefix) && note("The sentence may end here."),
    withArrowKeys(make("div", {}, groups)),
    found.guesses.length > 0 && note(`An unlisted word may be guessed as ${found.guesses.join(", ")}.`),
  );
}

async function generate() {
  const box = byId("samples");
  const found = await ask(box, "generate", { seed: seed++ });
  if (!found) return;
  const take = (sentence) => {
    input.value = sentence;
    parse(sentence);
    offerWords();
  };
  const samples = found.sentences.map((sentence) => button(sentence || "(no words)", () => take(sentence)));
  fill(box, make("div.card", {}, make("h2", {}, "Samples"), withArrowKeys(make("div.samples", {}, samples))));
}

byId("try-form").onsubmit = (event) => {
  event.preventDefault();
  parse(input.value);
};
byId("generate").onclick = generate;
input.oninput = () => {
  clearTimeout(typing);
  typing = setTimeout(offerWords, MILLISECONDS_AFTER_TYPING);
};
input.onkeydown = (event) => {
  if (event.key !== "ArrowDown") return;
  event.preventDefault();
  byId("next").querySelector("button")?.focus();
};
