// Following the server's state, and showing the view that the address names.

import { pause } from "./ask.js";
import { showBrowse } from "./browse.js";
import { showChanges } from "./changes.js";
import { showCost } from "./cost.js";
import { byId, counted, fill, make, preformatted, warning } from "./dom.js";
import { showExport } from "./export.js";
import { showTry } from "./try.js";

const VIEWS = new Map([["try", showTry], ["browse", showBrowse], ["cost", showCost], ["export", showExport]]);
const MILLISECONDS_BETWEEN_LOOKS = 250;
const STOPPED = "The workbench has stopped. Run stringgrammar serve again, and this page will carry on.";
let state = {};

function showView(isNavigation) {
  const [name, query] = location.hash.slice(1).split("?");
  const chosen = VIEWS.has(name) ? name : "try";
  for (const view of VIEWS.keys()) {
    byId(`${view}-view`).hidden = view !== chosen || !state.revision;
    document.querySelector(`nav a[href="#${view}"]`).ariaCurrent = view === chosen ? "page" : null;
  }
  if (state.revision) VIEWS.get(chosen)(state, new URLSearchParams(query), isNavigation);
}

function showFault() {
  const kept = state.revision ? "The page shows the last good save." : "Mend it and save, and the page will follow.";
  const title = make("p", {}, state.isRead ? make("strong", {}, "A meaning cannot be read.") : [make("strong", {}, "The grammar cannot be read. "), kept]);
  if (state.isStopped) fill(byId("fault"), make("div.error", {}, STOPPED));
  else fill(byId("fault"), state.error && make("div.error", {}, title, preformatted(state.error)));
}

function showStatus() {
  const working = state.isStopped ? [] : state.working;
  const size = state.revision && `${counted(state.strings, "string")}, ${counted(state.entries, "entry", "entries")}`;
  byId("status").className = working.length ? "pending" : "";
  byId("status").textContent = working.length ? `${working[0]}…` : size;
}

function showNotes() {
  const { ignored = [], notes = [] } = state;
  const summary = make("summary", {}, `${counted(notes.length, "warning")} from reading the grammar`);
  fill(
    byId("notes"),
    ignored.length > 0 && warning(`This is a superset of the language; left out: ${ignored.join(", ")}.`),
    notes.length > 0 && make("details.warning", {}, summary, notes.map(preformatted)),
  );
}

async function follow() {
  for (;;) {
    const before = state;
    state = await fetch("/api/state")
      .then((response) => response.json())
      .catch(() => ({ ...before, isStopped: true }));
    if (state.file !== before.file) {
      byId("file").textContent = state.file;
      document.title = `${state.file} · stringgrammar`;
    }
    showStatus();
    if (state.error !== before.error || state.isStopped !== before.isStopped) showFault();
    if (state.revision !== before.revision) showNotes();
    if (state.revision !== before.revision || state.suite?.version !== before.suite?.version) {
      showView(!before.revision);
      showChanges(state);
    }
    await pause(MILLISECONDS_BETWEEN_LOOKS);
  }
}

addEventListener("hashchange", () => showView(true));
follow();
