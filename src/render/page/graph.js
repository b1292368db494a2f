"use strict";
// Draws the bounds graph: each connected part left to right, from subtypes to supertypes.

/** @typedef {{variable: string, relation: "lower" | "upper" | "expansion", to: string}} Change */
/** @typedef {{name: string, kind: string, level: number, step: number}} Variable */
/** @typedef {{label: string, title: string, isVariable: boolean, changed: boolean, width: number,
 *             rank: number, x: number, y: number, edges: Edge[]}} Box */
/** @typedef {{from: Box, to: Box, expansion: boolean, changed: boolean}} Edge */

const MOST_VARIABLES = 150;
const MOST_EDGES = 600;
const BOX_HEIGHT = 26;
const ROW_HEIGHT = 34;
const COLUMN_GAP = 34;

/** @type {(tag: string, attributes: Record<string, string | number>, ...children: (Node | string)[]) => Element} */
function svg(tag, attributes, ...children) {
  const node = document.createElementNS(document.getElementById("graph").namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  node.append(...children);
  return node;
}

/** @type {(title: string, isVariable: boolean, changed: boolean) => Box} */
function box(title, isVariable, changed) {
  const letters = [...title];
  const label = letters.length > 30 ? letters.slice(0, 29).join("") + "…" : title;
  return {
    label,
    title,
    isVariable,
    changed,
    width: [...label].length * 8.2 + 20,
    rank: 0,
    x: 0,
    y: 0,
    edges: [],
  };
}

/**
 * The variables and bounds that exist after a step. In a large trace, only the latest.
 * @type {(trace: Trace, step: number) => {boxes: Box[], edges: Edge[], omitted: number}}
 */
function boundsGraph(trace, step) {
  const existing = trace.variables.filter((variable) => variable.step <= step);
  const touched = new Set((trace.steps[step]?.changes ?? []).slice(0, 20).map((change) => change.variable));
  /** @type {Map<string, Box>} */
  const variables = new Map();
  existing.forEach((variable, index) => {
    if (index < existing.length - MOST_VARIABLES && !touched.has(variable.name)) return;
    const node = box(variable.name, true, variable.step === step || touched.has(variable.name));
    variables.set(variable.name, { ...node, title: `${variable.kind} variable, level ${variable.level}` });
  });
  const boxes = [...variables.values()];
  const changes = trace.steps
    .slice(0, step + 1)
    .flatMap((earlier, index) =>
      (earlier.changes ?? [])
        .filter((change) => variables.has(change.variable))
        .map((change) => ({ change, index })),
    );
  const edges = changes.slice(-MOST_EDGES).map(({ change, index }) => {
    const owner = variables.get(change.variable);
    const bound = variables.get(change.to) ?? box(change.to, false, index === step);
    if (!bound.isVariable) boxes.push(bound);
    const [from, to] = change.relation === "lower" ? [bound, owner] : [owner, bound];
    const edge = { from, to, expansion: change.relation === "expansion", changed: index === step };
    from.edges.push(edge);
    to.edges.push(edge);
    return edge;
  });
  return { boxes, edges, omitted: existing.length - variables.size };
}

/** @type {(boxes: Box[]) => Box[][]} */
function connectedParts(boxes) {
  const seen = new Set();
  return boxes.flatMap((start) => {
    if (seen.has(start)) return [];
    const part = new Set([start]);
    for (const node of part) node.edges.forEach((edge) => part.add(edge.from).add(edge.to));
    part.forEach((node) => seen.add(node));
    return [[...part]];
  });
}

/**
 * Places one part with its corner at the origin, and gives its size.
 * @type {(part: Box[]) => {width: number, height: number}}
 */
function layOut(part) {
  const ranked = new Set();
  /** @type {(node: Box) => number} The longest path to a box; a cycle is cut where it closes. */
  const rank = (node) => {
    if (ranked.has(node)) return node.rank;
    ranked.add(node);
    for (const edge of node.edges)
      if (edge.from !== node) node.rank = Math.max(node.rank, rank(edge.from) + 1);
    return node.rank;
  };
  part.forEach(rank);
  for (const node of part)
    if (!node.isVariable && node.edges[0].from === node) node.rank = node.edges[0].to.rank - 1;
  const ranks = [...new Set(part.map((node) => node.rank))].sort((a, b) => a - b);
  const columns = ranks.map((wanted) => part.filter((node) => node.rank === wanted));
  const height = Math.max(...columns.map((column) => column.length)) * ROW_HEIGHT;
  let x = 0;
  for (const column of columns) {
    const width = Math.max(...column.map((node) => node.width));
    column.forEach((node, row) =>
      Object.assign(node, { x: x + width / 2, y: ((row + 0.5) * height) / column.length }),
    );
    x += width + COLUMN_GAP;
  }
  return { width: x - COLUMN_GAP, height };
}

/** @type {(edge: Edge) => Element} */
function arrow({ from, to, expansion, changed }) {
  const [start, end] = [from.x + from.width / 2, to.x - to.width / 2 - 2];
  // An arrow that skips a column, or goes back, bends around what stands between.
  const bend = to.rank === from.rank + 1 ? 0 : ROW_HEIGHT * 0.8;
  const reach = Math.max(18, (end - start) / 3);
  return svg("path", {
    class: `edge${expansion ? " expansion" : ""}${changed ? " changed" : ""}`,
    d: `M${start},${from.y} C${start + reach},${from.y + bend} ${end - reach},${to.y + bend} ${end},${to.y}`,
    "marker-end": "url(#head)",
  });
}

/** @type {(trace: Trace, step: number) => void} */
function drawGraph(trace, step) {
  const { boxes, edges, omitted } = boundsGraph(trace, step);
  const picture = document.getElementById("picture");
  const room = picture.clientWidth - 20;
  let [x, y, lineHeight, widest] = [2, 2, 0, 0];
  const message = omitted
    ? `${omitted} earlier variables are not drawn`
    : boxes.length
      ? ""
      : "no variables yet";
  if (message) y += ROW_HEIGHT;
  for (const part of connectedParts(boxes)) {
    const { width, height } = layOut(part);
    if (x > 2 && x + width > room) [x, y, lineHeight] = [2, y + lineHeight + 12, 0];
    for (const node of part) Object.assign(node, { x: node.x + x, y: node.y + y });
    [x, lineHeight, widest] = [x + width + 30, Math.max(lineHeight, height), Math.max(widest, x + width)];
  }
  const head = svg(
    "marker",
    {
      id: "head",
      viewBox: "0 0 8 8",
      refX: 7,
      refY: 4,
      markerWidth: 8,
      markerHeight: 8,
      markerUnits: "userSpaceOnUse",
      orient: "auto",
    },
    svg("path", { d: "M0,0 L8,4 L0,8 z" }),
  );
  const shapes = boxes.map((node) =>
    svg(
      "g",
      { class: `${node.isVariable ? "is-variable" : "is-bound"}${node.changed ? " changed" : ""}` },
      svg("title", {}, node.title),
      svg("rect", {
        x: node.x - node.width / 2,
        y: node.y - BOX_HEIGHT / 2,
        width: node.width,
        height: BOX_HEIGHT,
        rx: node.isVariable ? 13 : 3,
      }),
      svg("text", { x: node.x, y: node.y }, node.label),
    ),
  );
  const graph = document.getElementById("graph");
  Object.assign(camera, { width: Math.max(widest + 20, message.length * 9), height: y + lineHeight + 16 });
  graph.replaceChildren(
    svg("defs", {}, head),
    svg("text", { x: message.length * 4.2, y: 16 }, message),
    ...edges.map(arrow),
    ...shapes,
  );
  aim();
}
