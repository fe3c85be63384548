// Drawing an analysis. The nodes come in a list, each after its parent, so nothing here recurses.

import { button, fill, make } from "./dom.js";

const ROW = 36;
const GAP = 8;
const LABEL_SIZE = 12.5 / 14;
const ZOOM_STEP = 1.4;
const SHARE_OF_WINDOW = 0.6;
const ruler = document.createElement("canvas").getContext("2d");
ruler.font = "italic 14px system-ui, sans-serif";

/** The nodes in view. A folded phrase has just its words, and a folded chain of single children just its top. */
function visible(nodes, { folded, opened, showsEmpty }) {
  const isShown = (node) => showsEmpty || node.kind === "word" || node.words || node.parent === null;
  const children = nodes.map(() => []);
  nodes.forEach((node, at) => isShown(node) && children[node.parent]?.push(at));
  const found = [];
  for (const stack = [[0, null]]; stack.length; ) {
    const [at, parent] = stack.pop();
    let [node, last] = [{ ...nodes[at], at, parent }, at];
    while (!opened.has(at) && children[last].length === 1 && nodes[children[last][0]].kind === "string") {
      [last] = children[last];
      node = { ...node, isChain: true, isNew: node.isNew || nodes[last].isNew, detail: `${node.isChain ? node.detail : node.label} › ${nodes[last].label}` };
    }
    for (let below = at; !node.isChain && opened.has(at) && children[below].length === 1; ) opened.add(([below] = children[below])[0]);
    found.push(node.isChain ? { ...node, label: `${node.label}…` } : node);
    if (folded.has(at)) found.push({ label: node.words, kind: "word", parent: found.length - 1, isFolded: true });
    else stack.push(...children[last].toReversed().map((child) => [child, found.length - 1]));
  }
  return found;
}

function shape(tag, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return element;
}

/** Each node gets a strip wide enough for its label and for its children. The words share the lowest row. */
function laidOut(nodes) {
  const boxes = nodes.map((node) => ({ ...node, own: ruler.measureText(node.label).width * (node.kind === "word" ? 1 : LABEL_SIZE) + GAP, children: [] }));
  for (const box of boxes) boxes[box.parent]?.children.push(box);
  for (const box of boxes.toReversed()) {
    box.inner = box.children.reduce((sum, child) => sum + child.width, 0);
    box.width = Math.max(box.own, box.inner);
  }
  Object.assign(boxes[0], { left: 0, row: 0 });
  for (const box of boxes) {
    let left = box.left + (box.width - box.inner) / 2;
    for (const child of box.children) {
      Object.assign(child, { left, row: box.row + 1 });
      left += child.width;
    }
  }
  const lastRow = boxes.reduce((most, box) => Math.max(most, box.row), 0);
  for (const box of boxes.toReversed()) {
    const middle = box.inner ? (box.children[0].x + box.children.at(-1).x) / 2 : box.left + box.width / 2;
    box.x = Math.min(Math.max(middle, box.left + box.own / 2), box.left + box.width - box.own / 2);
    box.y = (box.kind === "word" ? lastRow : box.row) * ROW + 16;
  }
  return { boxes, width: boxes[0].width, height: lastRow * ROW + 24 };
}

function drawnTree(nodes, toggle) {
  const { boxes, width, height } = laidOut(nodes);
  const label = "The tree of this analysis; the decomposition gives it as text";
  const drawing = shape("svg", { viewBox: `0 0 ${width} ${height}`, class: "tree", role: "group", "aria-label": label });
  for (const box of boxes) {
    const parent = boxes[box.parent];
    const classes = [box.kind, box.zeroed && "zeroed", box.isNew && "new"].filter(Boolean).join(" ");
    const text = shape("text", { x: box.x, y: box.y, class: classes }, box.zeroed && box.kind === "word" ? `(${box.label})` : box.label);
    if (parent) {
      // A line to a word bends at the next row, and so crosses no other label.
      const [top, bottom, half] = [[parent.x, parent.y + 6], box.y - 15, (box.own - GAP) / 2];
      const points = box.isFolded ? [top, box.x - half, bottom, box.x + half, bottom, top] : [top, box.x, parent.y + ROW - 15, box.x, bottom];
      drawing.append(shape("polyline", { points: points.join(" "), class: classes }));
    }
    const group = shape("g", { "data-node": box.at });
    group.append(text, shape("title", {}, box.detail));
    if (box.kind === "string" && (box.words || box.isChain)) {
      group.setAttribute("tabindex", 0);
      group.setAttribute("role", "button");
      group.onclick = () => toggle(box);
      group.onkeydown = (event) => event.key === "Enter" && toggle(box);
    }
    drawing.append(group);
  }
  return { drawing, width, height };
}

/** A tree that starts small enough to be seen whole. A click opens a chain, or folds and unfolds a phrase. */
export function treeView(nodes) {
  const view = { folded: new Set(), opened: new Set(), showsEmpty: false, zoom: 1 };
  const frame = make("div.frame");
  const draw = (change) => {
    const focused = document.activeElement?.dataset?.node;
    const { drawing, width, height } = drawnTree(visible(nodes, Object.assign(view, change)), toggle);
    drawing.style.width = `calc(min(100%, ${width}px, ${(SHARE_OF_WINDOW * 100 * width) / height}vh) * ${view.zoom})`;
    fill(frame, drawing);
    drawing.querySelector(`[data-node="${focused}"]`)?.focus({ preventScroll: true });
  };
  const toggle = ({ at, isChain }) => {
    if (isChain && !view.folded.has(at)) view.opened.add(at);
    else if (!view.folded.delete(at)) view.folded.add(at);
    draw();
  };
  const empty = make("input", { type: "checkbox", name: "empty nodes", onchange: () => draw({ showsEmpty: empty.checked }) });
  draw();
  return [make(
    "div.tools", {},
    button("Zoom in", () => draw({ zoom: view.zoom * ZOOM_STEP }), "in"),
    button("Zoom out", () => draw({ zoom: view.zoom / ZOOM_STEP }), "out"),
    button("Fit", () => draw({ zoom: 1 }), "fit"),
    make("label", {}, empty, "Empty nodes"),
    make("span.muted", {}, "Click a name to fold or open it."),
  ), frame];
}
