// Try: a sentence, its analyses or what blocks it, and the words that can come next.

import { analysisCard } from "./analysis.js";
import { ask, clear } from "./ask.js";
import { button, byId, fill, link, make, note, number, quotation, warning, withArrowKeys } from "./dom.js";
import { keep, kept, recalled } from "./memory.js";

const MILLISECONDS_AFTER_TYPING = 80;
const input = byId("sentence");
const keepSentence = kept(input);
let parsed = recalled("parsed", null); // a sentence, and the number of its analysis in view
let shown = {};
let seed = 0;
let typing = null;
let offering = null; // the text for which the next words were last asked, and the answer to come
let keys = 0;

export function showTry(state, _, isNavigation) {
  if (isNavigation) input.focus({ preventScroll: true });
  if (shown.revision === state.revision) return;
  shown = { revision: state.revision };
  offering = null;
  offerWords();
  if (parsed === null) fill(byId("result"), note("Type a sentence and press Enter, or let Generate suggest some."));
  else parse(parsed.sentence, parsed.at);
}

function type(text) {
  input.value = text;
  keepSentence();
  markIfOld();
  offerWords();
}

function take(sentence) {
  type(sentence);
  parse(sentence);
}

/** A verdict must not seem to be about a text that it was not given for. */
function markIfOld() {
  const isOld = byId("result").querySelector(".verdict") !== null && shown.sentence?.trim() !== input.value.trim();
  byId("result").classList.toggle("old", isOld);
  byId("old").hidden = !isOld;
}

async function parse(sentence, at = 0) {
  keep("parsed", (parsed = { sentence, at }));
  const box = byId("result");
  const result = await ask(box, "parse", parsed);
  if (!result) return;
  const earlier = shown.sentence === sentence && shown.result?.accepted && shown.result;
  shown = { ...shown, sentence, result };
  if (result.accepted) showAnalysis(box, result, earlier, (to) => parse(sentence, to));
  else explain(sentence, box);
  markIfOld();
}

function showAnalysis(box, result, earlier, turnTo) {
  const why = result.isCompiling ? "while the grammar compiles" : "since the grammar is too large to eliminate";
  fill(
    box,
    make("p.verdict", {}, make("strong.good", {}, "Accepted"), `${result.count} ${result.count === "1" ? "analysis" : "analyses"}`,
      result.engine === "restricted" && make("span.muted", {}, `by the restricted engine, ${why}`)),
    result.guessed.length > 0 && warning(`Guessed from their shape: ${result.guessed.join(", ")}`),
    result.skipped.length > 0 && warning(`Skipped: ${result.skipped.join(", ")}`),
    result.notes.map(warning),
    analysisCard(result, earlier, turnTo),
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
  const mends = found.mends.length > 0 && sentences("These are accepted", found.mends);
  if (!found.reasons.length) return fill(causes, mends, make("div.card", {}, make("pre.wraps", {}, found.text)));
  fill(
    causes,
    mends,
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

function violation({ name, string, message, words, facts, quotation: quoted }) {
  return make(
    "div.violation", {},
    message && make("p", {}, message),
    make("p", {}, make("strong.name", {}, name), " in ", link("source", string), words.length > 0 && ": ",
      words.map((word) => [make("mark", {}, word), " "])),
    quotation(quoted),
    make("ul", {}, facts.map((fact) => make("li", {}, fact))),
  );
}

function offerWords() {
  clearTimeout(typing);
  if (offering?.text !== input.value) offering = { text: input.value, done: showOffers() };
  return offering.done;
}

async function showOffers() {
  const box = byId("next");
  box.classList.add("old");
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
  box.classList.remove("old");
  const question = { prefix: before, begun: before === prefix ? begun : "" };
  const groups = found.groups.map((group) => offeredWords(group, question));
  fill(
    box,
    !found.viable && note("No sentence begins like this."),
    found.canEnd && (!begun || before !== prefix) && note("The sentence may end here."),
    withArrowKeys(make("div", {}, groups)),
    found.guesses.length > 0 && note(`An unlisted word may be guessed as ${found.guesses.join(", ")}.`),
  );
}

function offeredWords({ category, items, total }, question) {
  const [list, footer] = [make("span"), make("span")];
  const choose = (word) => {
    type(`${question.prefix}${word} `);
    input.focus();
  };
  const more = async () => {
    const offset = list.children.length;
    const found = await ask(footer, "complete", { ...question, category, offset });
    if (!found) return;
    extend(found.groups[0].items);
    list.children[offset].focus({ preventScroll: true });
  };
  const extend = (words) => {
    list.append(...words.map((word) => button(word, () => choose(word))));
    fill(footer, list.children.length < total && button(`and ${number(total - list.children.length)} more`, more));
  };
  extend(items);
  return make("div.words", {}, make("span.label", {}, category), make("div", {}, list, footer));
}

function sentences(title, texts) {
  const buttons = texts.map((sentence) => button(sentence || "(no words)", () => take(sentence)));
  return make("div.card", {}, make("h2", {}, title), withArrowKeys(make("div.samples", {}, buttons)));
}

async function suggest(title, name, question) {
  const found = await ask(byId("samples"), name, question);
  if (found) fill(byId("samples"), sentences(title, found.sentences));
}

byId("try-form").onsubmit = (event) => {
  event.preventDefault();
  parse(input.value);
};
byId("say-form").onsubmit = (event) => {
  event.preventDefault();
  clear(byId("samples"));
  suggest("Ways to say it", "say", { value: byId("value").value });
};
kept(byId("value"));
byId("generate").onclick = () => suggest("Samples", "generate", { seed: seed++ });
input.oninput = () => {
  markIfOld();
  byId("next").classList.add("old");
  offering = null;
  clearTimeout(typing);
  typing = setTimeout(offerWords, MILLISECONDS_AFTER_TYPING);
};
input.onkeydown = async (event) => {
  const turn = ++keys;
  if (event.key !== "ArrowDown") return;
  event.preventDefault();
  await offerWords();
  if (turn === keys) byId("next").querySelector("button")?.focus();
};
