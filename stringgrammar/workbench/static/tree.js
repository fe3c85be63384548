// Drawing an analysis. The nodes come in a list, each after its parent, so nothing here recurses.

const ROW = 36;
const GAP = 14;
const ruler = document.createElement("canvas").getContext("2d");
ruler.font = "14px system-ui, sans-serif";

function shape(tag, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return element;
}

/** Each node gets a strip wide enough for its label and for its children. The words share the lowest row. */
function laidOut(nodes) {
  const boxes = nodes.map((node) => ({ ...node, own: ruler.measureText(node.label).width + GAP, children: [] }));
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

export function drawnTree(nodes) {
  const { boxes, width, height } = laidOut(nodes);
  const label = "The tree of this analysis; the decomposition gives it as text";
  const drawing = shape("svg", { width, height, class: "tree", role: "img", "aria-label": label });
  for (const box of boxes) {
    const parent = boxes[box.parent];
    const classes = box.zeroed ? `${box.kind} zeroed` : box.kind;
    const text = box.zeroed && box.kind === "word" ? `(${box.label})` : box.label;
    if (parent) {
      // A line to a word bends at the next row, and so crosses no other label.
      const points = [parent.x, parent.y + 6, box.x, parent.y + ROW - 15, box.x, box.y - 15].join(" ");
      drawing.append(shape("polyline", { points, class: classes }));
    }
    drawing.append(shape("text", { x: box.x, y: box.y, class: classes }, text));
  }
  return drawing;
}
