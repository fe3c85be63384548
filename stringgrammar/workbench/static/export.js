// Export: the text for a target, with its warnings.

import { ask, clear, post } from "./ask.js";
import { byId, counted, fill, make, preformatted, warning } from "./dom.js";

const KEEP_ANY_DEPTH = ["bnf", "nltk"];
const MILLISECONDS_TO_SAVE = 60_000;

export function showExport(state) {
  if (!byId("target").length) fill(byId("target"), state.targets.map((target) => make("option", {}, target)));
  prepare();
}

async function prepare() {
  const target = byId("target").value;
  byId("limit-field").hidden = KEEP_ANY_DEPTH.includes(target);
  byId("language-field").hidden = target !== "srgs";
  const question = {
    target,
    limit: byId("limit-field").hidden || !byId("limit").value ? null : Number(byId("limit").value),
    language: byId("language-field").hidden ? "" : byId("language").value,
  };
  const box = byId("exported");
  const found = await ask(box, "export", question);
  if (!found) return;
  const onclick = () => download(question, found.name);
  fill(
    box,
    make("p.verdict", {}, make("button.primary", { name: "download", onclick }, `Download ${found.name}`),
      make("span.muted", {}, `${counted(found.lines, "line")}, ${counted(found.bytes, "byte")}`)),
    found.warnings.map(warning),
    make("div.card", {}, preformatted(found.preview)),
  );
}

async function download(question, name) {
  const response = await post("download", question).catch(() => null);
  if (response?.status !== 200) return prepare(); // a save has replaced the text
  const href = URL.createObjectURL(new Blob([await response.blob()], { type: "application/octet-stream" }));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), MILLISECONDS_TO_SAVE);
}

byId("export-form").onchange = () => {
  clear(byId("exported"));
  prepare();
};
byId("export-form").onsubmit = (event) => event.preventDefault();
