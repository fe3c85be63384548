// Cost: the growth report, its change since the last save, and what switching restrictions off would do.

import { ask, clear } from "./ask.js";
import { button, byId, counted, fill, link, make, note, number, pager } from "./dom.js";
import { keep, recalled } from "./memory.js";

const ROWS_ON_A_PAGE = 15;
const MEASURES = ["strings", "options", "word_classes", "symbols"];
const TITLES = { stages: "By step", strings: "By source string", categories: "By word category" };
const off = new Set(recalled("off", []));
const views = recalled("tables", {}); // the page and the filter of each table, which outlast a save
let state = {};
let switches = [];
let growth = null;
let earlier = null;
let savings = null;

const heading = (column) => column[0].toUpperCase() + column.slice(1).replaceAll("_", " ");
const written = (report) => report.stages.rows.at(-1);

export async function showCost(newState) {
  const before = state;
  state = newState;
  if (before.revision === state.revision) return showTrial();
  growth = earlier = savings = null;
  const found = await ask(byId("tables"), "switches");
  if (!found) return;
  switches = found.names;
  for (const name of off) if (!switches.includes(name)) off.delete(name);
  if (!byId("tables").firstChild) showTables(); // after a save the old ones stay until the new are ready
  showTrial();
  const measured = await ask(byId("figures"), "growth");
  if (state.revision !== newState.revision) return;
  if (!measured) return showTables();
  growth = measured;
  const comparison = showFigures();
  showTables();
  measureSavings();
  const last = await ask(comparison, "earlier");
  if (!last || growth !== measured) return;
  earlier = last.growth;
  const isSame = earlier && MEASURES.every((measure) => written(earlier)[measure] === written(growth)[measure]);
  const changes = isSame ? "The last save left these totals as they were." : "The coloured figures are the change since the last save.";
  fill(showFigures(), note("The size of the written BNF. ", earlier ? changes : "After a save, the change appears here."));
  showTables();
}

/** Each saving takes an elimination, so they wait while the user tries one of their own. */
async function measureSavings() {
  clear(byId("measuring"));
  const [before, found] = [growth, growth && !savings && !off.size && (await ask(byId("measuring"), "savings"))];
  if (!found || growth !== before) return;
  savings = new Map(found.rows.map((row, rank) => [row.restriction, { rank, saved_strings: row.strings ?? "", note: row.note }]));
  showTables();
}

/** Those with a measured saving come first, the largest at the top. */
function ranked({ columns: [name, ...columns], rows }) {
  if (!savings?.size) return { columns: [name, ...columns], rows };
  const merged = rows.map((row) => ({ ...row, rank: savings.size, ...savings.get(row[name]) }));
  return { columns: [name, "saved_strings", ...columns, "note"], rows: merged.sort((one, other) => one.rank - other.rank) };
}

function change(now, before) {
  const difference = Math.round((now - before) * 10) / 10;
  if (!difference) return null;
  return make(difference > 0 ? "span.change.bad" : "span.change.good", {}, difference > 0 ? "+" : "−", number(Math.abs(difference)));
}

/** Returns the box under the figures. */
function showFigures() {
  const [source, comparison] = [growth.stages.rows[0], make("div")];
  const figures = MEASURES.map((measure) => {
    const size = written(growth)[measure];
    return make(
      "div.card", {},
      make("h2", {}, heading(measure)),
      make("p.figure", {}, number(size), earlier && change(size, written(earlier)[measure])),
      note(`from ${number(source[measure])}`, source[measure] > 0 && ` (×${number(size / source[measure])})`),
    );
  });
  fill(byId("figures"), make("div.figures", {}, figures), comparison);
  return comparison;
}

function showTables() {
  // The switches do not wait for the report, which a grammar that is too large never gets.
  const bare = { columns: ["restriction"], rows: switches.map((restriction) => ({ restriction })) };
  fill(
    byId("tables"),
    table("restrictions", `By ${state.kind}`, growth ? ranked(growth.restrictions) : bare),
    growth && Object.entries(TITLES).map(([name, title]) => table(name, title, growth[name])),
    growth && paper(),
  );
}

function paper() {
  const box = make("div");
  const compare = async () => {
    const found = await ask(box, "paper");
    if (found) fill(box, table("paper", "Beside the paper", found));
  };
  fill(box, button("Compare with Salkoff & Sager’s figures", compare));
  return box;
}

function table(name, title, { columns, rows }) {
  const key = columns[0];
  const before = new Map(earlier?.[name]?.rows.map((row) => [row[key], row]));
  const isNumeric = (column) => rows.some((row) => typeof row[column] === "number");
  const cell = (row, column) => {
    if (column === key) return make("th", { scope: "row" }, rowName(name, row[key]));
    if (!isNumeric(column)) return make("td.muted", {}, row[column]);
    if (typeof row[column] !== "number") return make("td");
    return make("td.number", {}, before.size > 0 && column !== "saved_strings" && change(row[column], before.get(row[key])?.[column] ?? 0), number(row[column]));
  };
  const head = columns.map((column) =>
    make(isNumeric(column) ? "th.number" : column === key ? "th" : "th.text", { scope: "col" }, heading(column === "restriction" ? state.kind : column)));
  const view = (views[name] ??= { offset: 0, filter: "" });
  const body = make("div");
  const turnTo = (offset) => {
    const kept = rows.filter((row) => row[key].toLowerCase().includes(view.filter.trim().toLowerCase()));
    view.offset = offset < kept.length ? offset : 0;
    keep("tables", views);
    const shown = kept.slice(view.offset, view.offset + ROWS_ON_A_PAGE);
    const lines = shown.map((row) => make("tr", {}, columns.map((column) => cell(row, column))));
    fill(
      body,
      make("div.scrolls", {}, make("table", {}, make("thead", {}, make("tr", {}, head)), make("tbody", {}, lines))),
      pager({ offset: view.offset, size: ROWS_ON_A_PAGE, total: kept.length }, turnTo),
    );
  };
  const oninput = (event) => {
    view.filter = event.target.value;
    turnTo(0);
  };
  const filter = (rows.length > ROWS_ON_A_PAGE || view.filter || name === "restrictions") && make("input.filter", {
    type: "search", name: `find ${name}`, placeholder: "Find", ariaLabel: `Find in ${name}`, value: view.filter, oninput,
  });
  turnTo(view.offset);
  return make("div.card", {}, filter, make("h2", {}, title), body,
    note(name === "restrictions" && savings?.size > 0 && `${growth.notes.savings} `, growth?.notes[name]));
}

function rowName(tableName, name) {
  if (["strings", "categories"].includes(tableName) && !name.startsWith("(")) return link("source", name);
  if (tableName !== "restrictions" || !switches.includes(name)) return name;
  const onchange = (event) => {
    if (event.target.checked) off.delete(name);
    else off.add(name);
    showTrial();
  };
  return make("label.name", {}, make("input", { type: "checkbox", name, checked: !off.has(name), onchange }), name);
}

function showTrial() {
  const restore = () => {
    off.clear();
    showTables();
    showTrial();
  };
  keep("off", [...off]);
  byId("trial-title").textContent = off.size ? "Switched off" : `Switch a ${state.kind} off`;
  fill(byId("switched"), off.size
    ? make("p", {}, [...off].map((name) => make("span.tag", {}, name)), button("Switch on again", restore))
    : note("Untick one to see what that saves, and which lines of the suite then fail. Your files stay as they are."));
  clear(byId("saving"));
  clear(byId("suite"));
  measureSavings();
  if (off.size) showSaving([...off]);
  showSuite([...off]);
}

async function showSaving(names) {
  const box = byId("saving");
  const size = await ask(box, "size", { off: names });
  if (!size) return;
  const [figures, waiting] = [make("tbody"), make("div")];
  const show = (usual) => fill(figures, MEASURES.map((measure) => make(
    "tr", {},
    make("th", { scope: "row" }, heading(measure)),
    make("td.number", {}, number(size[measure])),
    make("td.number", {}, usual && (change(size[measure], usual[measure]) ?? make("span.muted", {}, "same"))),
  )));
  show(null);
  fill(box, make("table", {}, figures), waiting);
  show(await ask(waiting, "size"));
}

async function showSuite(names) {
  const box = byId("suite");
  if (!state.suite) return fill(box, note("There is no suite. Save one beside the grammar, with its name and the ending .txt."));
  const found = await ask(box, "suite", { off: names });
  if (!found) return;
  const lines = ({ items, total }, title) => total > 0 && [
    make("h3", {}, `${counted(total, "line")} ${title}`),
    make("ul.faults", {}, items.map(({ place, text }) => make("li", {}, make("span.muted", {}, place), " ", text))),
    total > items.length && note(`These are the first ${items.length}.`),
  ];
  const verdict = make(found.passed === found.total ? "strong.good" : "strong.bad", {}, `${number(found.passed)} of ${number(found.total)}`);
  fill(
    box,
    make("p", {}, verdict, ` pass in ${state.suite.name}.`),
    names.length > 0 && !found.failing.total && note("No line fails because of this."),
    lines(found.failing, names.length ? "newly failing" : "failing"),
    lines(found.mended, "no longer failing"),
  );
}
