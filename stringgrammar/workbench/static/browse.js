// Browse: a source string beside the rules that it became.

import { ask } from "./ask.js";
import { button, byId, counted, fill, link, make, note, number, pager, quotation } from "./dom.js";
import { isReturning, keep, kept, recalled } from "./memory.js";

const MILLISECONDS_AFTER_TYPING = 120;
const RESTRICTIONS_AT_FIRST = 6;
let shownRevision = null;
let shownPlace = {};
let typing = null;

export function showBrowse(state, parameters, isNavigation) {
  if (shownRevision !== state.revision) search();
  shownRevision = state.revision;
  if (isNavigation && parameters.size) shownPlace = Object.fromEntries(parameters);
  showFamily(shownPlace, isNavigation && parameters.size > 0);
}

async function search(offset = 0) {
  const box = byId("matches");
  const found = await ask(box, "search", { query: byId("query").value, offset });
  if (!found) return;
  const matches = found.items.map(({ rule, source, note: remark, ...marked }) =>
    make("li", {}, rule ? link("rule", rule, marked) : link("source", source, marked), make("span.muted", {}, remark)));
  fill(box, found.total ? make("ul.matches", {}, matches) : note("No such name, restriction or word."), pager(found, search));
}

async function showFamily({ source, rule, offset, word, restriction }, takesFocus) {
  const box = byId("family");
  const found = await ask(box, "family", { source, rule, word, offset: Number(offset) || 0 });
  if (!found) return;
  const { name, variants } = found;
  shownPlace.source = name; // to fall back on, should a save rename the rule
  if (location.hash === "#browse") history.replaceState(history.state, "", `#browse?${new URLSearchParams(shownPlace)}`);
  const turnTo = (to) => (location.hash = `#browse?${new URLSearchParams({ source: name, offset: to })}`);
  const cards = variants.items.map((each) => variant(each, each.name === rule, word));
  const sourceCard = make(
    "div.card.source", { tabIndex: -1 },
    make("h2", {}, `Source ${found.kind}`),
    make("h3.name", {}, name),
    found.definition.map(quotation),
    found.elements.length > 0 && make("p.links", {}, found.elements.map((element) => [link("source", element), " "])),
    found.restrictions.length > 0 && [make("h2", {}, "Its restrictions"), found.restrictions.map((each) => make(each.name === restriction ? "div.chosen" : "div", { tabIndex: -1 }, quotation(each)))],
  );
  fill(box, make("div.columns.family", {}, sourceCard, make(
    "div", {},
    steps(name),
    make("h2", {}, `${counted(variants.total, "rule")} in the written BNF`),
    !variants.total && note("No sentence uses it, or its options are written out in the rules that do."),
    pager(variants, turnTo),
    cards,
  )));
  if (takesFocus && !isReturning && !document.activeElement.closest(".pager")) {
    const chosen = box.querySelector(".chosen") ?? sourceCard;
    chosen.focus({ preventScroll: true });
    const { top } = chosen.getBoundingClientRect();
    if (chosen === sourceCard && box.getBoundingClientRect().top < 0) box.scrollIntoView();
    else if (top < 0 || top > innerHeight * 0.7) chosen.scrollIntoView();
  }
}

function steps(source) {
  const box = make("div");
  const ontoggle = async ({ target }) => {
    keep("steps", target.open);
    const found = target.open && (await ask(box, "story", { source }));
    if (found) fill(box, make("pre.wraps", {}, found.text));
  };
  return make("details.card", { open: recalled("steps", true), ontoggle }, make("summary", {}, "Its steps"), box);
}

function variant({ name, origin, restrictions, isWordClass, example, options }, isChosen, word) {
  const list = make(isWordClass ? "ul.options.inline" : "ul.options");
  const footer = make("div");
  const extend = ({ items, offset, total }) => {
    const shown = offset + items.length;
    const more = async () => {
      const found = await ask(footer, "options", { rule: name, word, offset: shown });
      if (found) extend(found);
    };
    list.append(...items.map(option));
    fill(footer, shown < total && button(`${number(total - shown)} more`, more, "more"));
  };
  extend(options);
  return make(
    isChosen ? "article.card.chosen" : "article.card", { tabIndex: -1 },
    make("h3.name", {}, name),
    origin && note(origin),
    list,
    footer,
    make("div.words", {}, make("span.label", {}, "Shortest"), make(example ? "q" : "span.muted", {}, example || "no words")),
    restrictions.length > 0 && make("div.words", {}, make("span.label", {}, "Made by"), causes(restrictions)),
  );
}

function option(items) {
  const shown = items.map((item) => [item.rule ? link("rule", item.rule) : make(item.isSought ? "mark.word" : "span.word", {}, item.word), " "]);
  return make("li", {}, items.length ? shown : make("span.muted", {}, "empty"));
}

function causes(names) {
  const tags = names.map((name) => make("span.tag", {}, name));
  const box = make("div", {}, tags.slice(0, RESTRICTIONS_AT_FIRST));
  const rest = names.length - RESTRICTIONS_AT_FIRST;
  if (rest > 0) box.append(button(`${rest} more`, () => fill(box, tags)));
  return box;
}

byId("query").oninput = () => {
  clearTimeout(typing);
  typing = setTimeout(search, MILLISECONDS_AFTER_TYPING);
};
byId("query").onkeydown = async (event) => {
  if (event.key !== "Enter" && event.key !== "ArrowDown") return;
  event.preventDefault();
  clearTimeout(typing);
  await search();
  byId("matches").querySelector("a")?.[event.key === "Enter" ? "click" : "focus"]();
};
kept(byId("query"));
