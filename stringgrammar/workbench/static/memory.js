// What outlasts a reload, going Back and a save of the grammar: the user's entries, and the place on the page.

const MILLISECONDS_BETWEEN_NOTES = 150;
let wanted = history.state?.top ?? 0;
let noting = null;
export let isReturning = history.state !== null; // to a place that was visited before

export const recalled = (name, otherwise) => JSON.parse(sessionStorage.getItem(name)) ?? otherwise;
export const keep = (name, value) => sessionStorage.setItem(name, JSON.stringify(value));

/** Give a control the value that it had, and keep each new one. The result keeps a value that a script has set. */
export function kept(control) {
  const property = control.type === "checkbox" ? "checked" : "value";
  const note = () => keep(control.id, control[property]);
  control[property] = recalled(control.id, control[property]);
  control.addEventListener("input", note);
  return note;
}

// Answers come one by one, so the page is often too short for a while. The place is taken up again as it grows.
history.scrollRestoration = "manual";
const returnToPlace = () => scrollTo(0, wanted);
new ResizeObserver(returnToPlace).observe(document.body);

addEventListener("scroll", () => {
  const isHeldBack = scrollY < wanted && scrollY + innerHeight >= document.documentElement.scrollHeight - 1;
  if (!isHeldBack) wanted = scrollY;
  clearTimeout(noting);
  noting = setTimeout(notePlace, MILLISECONDS_BETWEEN_NOTES);
});

function notePlace() {
  history.replaceState({ top: wanted }, "");
}

for (const event of ["click", "keydown"]) {
  addEventListener(event, () => {
    wanted = scrollY;
    notePlace();
  }, { capture: true });
}
addEventListener("beforeunload", notePlace);
addEventListener("hashchange", () => {
  clearTimeout(noting);
  isReturning = history.state !== null;
  wanted = history.state?.top ?? scrollY;
  requestAnimationFrame(returnToPlace);
});
