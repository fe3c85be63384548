// Building the page. A string always becomes a text node, so no word or name is ever read as markup.

export const byId = (id) => document.getElementById(id);

const present = (children) => children.flat(Infinity).filter((child) => child || child === 0);

/** An element, such as make("a.chip", {href}, "text"). Children that are false, null or "" are left out. */
export function make(selector, properties, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = Object.assign(document.createElement(tag), properties);
  element.classList.add(...classes);
  element.append(...present(children));
  return element;
}

/** Replace what a box holds. The focus stays with the control that has the same `name`, and the same rank among those. */
export function fill(box, ...children) {
  const name = box.contains(document.activeElement) && document.activeElement.name;
  const named = () => (name ? [...box.querySelectorAll(`[name="${CSS.escape(name)}"]`)] : []);
  const rank = named().indexOf(document.activeElement);
  box.replaceChildren(...present(children));
  (named()[rank] ?? named()[0])?.focus({ preventScroll: true });
}

export const number = (value) => value.toLocaleString("en", { maximumFractionDigits: 1 });
export const counted = (count, one, many = `${one}s`) => `${number(count)} ${count === 1 ? one : many}`;
export const note = (...text) => make("p.muted", {}, text);
export const warning = (text) => make("p.warning", {}, text);
export const button = (text, onclick, name = text) => make("button", { type: "button", onclick, name }, text);
export const preformatted = (text) => make("pre", {}, text);

export function link(kind, name, more = {}) {
  return make("a.name", { name, href: `#browse?${new URLSearchParams({ [kind]: name, ...more })}` }, name);
}

export function quotation(quoted) {
  return quoted && make("figure", {}, preformatted(quoted.text), make("figcaption", {}, quoted.place));
}

/** Buttons for the pages before and after this one, if there are any. */
export function pager({ offset, size, total }, turnTo) {
  if (total <= size) return null;
  const turn = (text, to) => {
    const exists = to >= 0 && to < total;
    // A disabled button would lose the focus.
    return Object.assign(button(text, () => exists && turnTo(to), text), { ariaDisabled: String(!exists) });
  };
  const range = `${number(offset + 1)}–${number(Math.min(offset + size, total))} of ${number(total)}`;
  return make("div.pager", {}, turn("Back", offset - size), make("span", {}, range), turn("Next", offset + size));
}

/** Make some buttons one stop for Tab, with the arrow keys moving among them. */
export function withArrowKeys(group) {
  group.querySelectorAll("button").forEach((each, at) => (each.tabIndex = at ? -1 : 0));
  group.onkeydown = (event) => {
    const step = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    const buttons = [...group.querySelectorAll("button")];
    buttons.at((buttons.indexOf(event.target) + step) % buttons.length).focus();
  };
  return group;
}
