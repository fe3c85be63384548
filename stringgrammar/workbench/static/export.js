// Export: the file for a target, with its warnings.

import { ask, clear, post } from "./ask.js";
import { byId, counted, fill, make, note, preformatted, warning } from "./dom.js";
import { kept } from "./memory.js";

const MILLISECONDS_TO_SAVE = 60_000;
const form = byId("export-form");
const fields = [...form.querySelectorAll("label")];
let targets = null;

export function showExport(state) {
  if (!targets) {
    targets = state.targets;
    fill(byId("target"), targets.map(({ name }) => make("option", {}, name)));
    for (const [name, value] of Object.entries(state.preset)) byId(name)[name === "natural" ? "checked" : "value"] = value;
    fields.forEach((field) => kept(field.control));
  }
  prepare();
}

/** What the form says now. The fields that the target does not take are hidden. */
function question() {
  const { takes } = targets.find(({ name }) => name === byId("target").value);
  for (const field of fields) field.hidden = "optional" in field.dataset && !takes.includes(field.control.id);
  const values = fields.filter((field) => !field.hidden).map(({ control }) => {
    const number = control.value === "" ? null : Number(control.value);
    return [control.id, { checkbox: control.checked, number }[control.type] ?? (control.type === "number" ? null : control.value)];
  });
  return Object.fromEntries(values);
}

let preparing = { asked: null, answer: null };

/** Leaving a field and pressing Download both come here, and share one answer. */
function prepare(isShared = false) {
  const asked = question();
  if (!isShared || JSON.stringify(asked) !== JSON.stringify(preparing.asked)) preparing = { asked, answer: shown(asked) };
  return preparing.answer;
}

async function shown(asked) {
  const box = byId("exported");
  const found = await ask(box, "export", asked);
  if (!found) return null;
  const size = [found.preview && counted(found.lines, "line"), counted(found.bytes, "byte")].filter(Boolean).join(", ");
  fill(box, note(`${found.name}: ${size}`), found.warnings.map(warning), found.preview && make("div.card", {}, preformatted(found.preview)));
  return found;
}

form.onchange = () => {
  if (JSON.stringify(question()) !== JSON.stringify(preparing.asked)) clear(byId("exported"));
  prepare(true);
};
form.onsubmit = async (event) => {
  event.preventDefault();
  for (let found = await prepare(true); found; found = await prepare()) {
    const response = await post("download", preparing.asked).catch(() => null);
    if (response?.status !== 200) continue; // a save has replaced the text
    const href = URL.createObjectURL(new Blob([await response.blob()], { type: "application/octet-stream" }));
    make("a", { href, download: found.name }).click();
    setTimeout(() => URL.revokeObjectURL(href), MILLISECONDS_TO_SAVE);
    return;
  }
};
