// Draws the graph of the bounds as it stands after a step. `trace/graph.rs` says what its nodes and edges mean.
//
// The final graph is laid out once, and a step shows the part that exists so far. So a node stays beside its
// neighbours as the reader steps.

import { Camera } from "./camera.js";
import { byId } from "./elements.js";
import { layOut } from "./layout.js";

/** @import { Graph, GraphEdge, GraphNode } from "./calls.js" */
/** @import { Point } from "./layout.js" */
/** @typedef {{node: GraphNode, label: string, width: number} & Point} PlacedNode */
/** @typedef {{nodes: PlacedNode[], edges: {edge: GraphEdge, route: Point[], ends: PlacedNode[]}[], omitted: number}} Drawing */

/** A larger graph is no help to the eye. It shows only its latest nodes and edges, and is laid out at each step. */
const MOST_NODES = 150;
const MOST_EDGES = 400;
const MOST_LETTERS = 36;
const LETTER_WIDTH = 7.9;
const NODE_HEIGHT = 24;

/** @type {(graph: Graph, step: number, pane: {width: number, height: number}) => Drawing} */
function place(graph, step, pane) {
  const existing = graph.nodes.filter((node) => node.step <= step);
  const changed = graph.edges.filter((edge) => edge.step === step).slice(0, 20);
  const latest = [...existing.keys()].slice(-MOST_NODES);
  const kept = [...new Set([...latest, ...changed.flatMap(({ from, to }) => [from, to])])].sort((a, b) => a - b);
  const index = new Map(kept.map((id, at) => [id, at]));
  const edges = graph.edges.filter((edge) => edge.step <= step && index.has(edge.from) && index.has(edge.to)).slice(-MOST_EDGES);
  const pairs = edges.map(({ from, to }) => /** @type {[number, number]} */ ([index.get(from), index.get(to)]));
  const boxes = kept.map((id) => {
    const letters = [...graph.nodes[id].label];
    const shown = letters.length > MOST_LETTERS ? [...letters.slice(0, MOST_LETTERS - 1), "…"] : letters;
    return { node: graph.nodes[id], label: shown.join(""), width: shown.length * LETTER_WIDTH + 20 };
  });
  const { centres, routes } = layOut(boxes.map((box) => box.width), pairs, pane);
  const nodes = boxes.map((box, at) => ({ ...box, x: centres[at].x, y: centres[at].y }));
  return {
    nodes,
    edges: edges.map((edge, at) => ({ edge, route: routes[at], ends: pairs[at].map((end) => nodes[end]) })),
    omitted: existing.length - kept.length,
  };
}

/** @type {(route: Point[], ends: PlacedNode[]) => string} A smooth path from the rim of one node to that of another. */
function pathOf(route, [from, to]) {
  /** @type {(node: PlacedNode, towards: Point) => Point} */
  const rim = (node, towards) => {
    const reach = Math.max(0, node.width / 2 - 10);
    const sideways = Math.min(reach, Math.max(-reach, (towards.x - node.x) * 0.6));
    return { x: node.x + sideways, y: node.y + Math.sign(towards.y - node.y) * (NODE_HEIGHT / 2 + 1) };
  };
  const [start, end] = [rim(from, route[1]), rim(to, route[route.length - 2])];
  // The path goes straight through each row that it skips, and bends only in the gaps, where there is no node.
  const half = (Math.sign(end.y - start.y) * NODE_HEIGHT) / 2;
  let [path, last] = [`M${start.x},${start.y}`, start];
  for (const { x, y } of route.slice(1, -1)) {
    const middle = (last.y + y - half) / 2;
    path += ` ${last === start ? "Q" : `C${last.x},${middle} `}${x},${middle} ${x},${y - half} V${y + half}`;
    last = { x, y: y + half };
  }
  return `${path} ${last === start ? "L" : `Q${last.x},${(last.y + end.y) / 2} `}${end.x},${end.y}`;
}

export class GraphView {
  #svg = /** @type {SVGSVGElement} */ (document.querySelector("svg#graph"));
  camera = new Camera(this.#svg);
  /** @type {WeakMap<Graph, Drawing>} */
  #finals = new WeakMap();

  /** @type {(tag: string, attributes: Record<string, string | number>, ...children: (Node | string)[]) => Element} */
  #shape(tag, attributes, ...children) {
    const node = document.createElementNS(this.#svg.namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
    node.append(...children);
    return node;
  }

  /** @type {(graph: Graph, step: number) => void} With `Infinity` for the step, it draws the final graph. */
  draw(graph, step) {
    const pane = this.#svg.getBoundingClientRect();
    const isSmall = graph.nodes.length <= MOST_NODES && graph.edges.length <= MOST_EDGES;
    if (isSmall && !this.#finals.has(graph)) this.#finals.set(graph, place(graph, Infinity, pane));
    const drawing = this.#finals.get(graph) ?? place(graph, step, pane);
    const nodes = drawing.nodes.filter(({ node }) => node.step <= step);
    const edges = drawing.edges.filter(({ edge }) => edge.step <= step);
    const isNew = (/** @type {{step: number}} */ own) => (own.step === step ? " changed" : "");

    const paths = edges.map(({ edge, route, ends }) => this.#shape("path", { class: `edge ${edge.kind}${isNew(edge)}`, d: pathOf(route, ends) }));
    const shapes = nodes.map((placed) => {
      const { node, label, width, x, y } = placed;
      const shape = this.#shape(
        "g",
        { class: (node.variable ? "is-variable" : "is-type") + isNew(node) },
        this.#shape("title", {}, node.variable ? `${node.variable.kind} variable, level ${node.variable.level}` : node.label),
        this.#shape("rect", { x: x - width / 2, y: y - NODE_HEIGHT / 2, width, height: NODE_HEIGHT, rx: node.variable ? NODE_HEIGHT / 2 : 4 }),
        this.#shape("text", { x, y }, label),
      );
      const light = (/** @type {boolean} */ isOn) => paths.forEach((path, at) => path.classList.toggle("lit", isOn && edges[at].ends.includes(placed)));
      shape.addEventListener("pointerenter", () => light(true));
      shape.addEventListener("pointerleave", () => light(false));
      return shape;
    });
    this.#svg.replaceChildren(...this.#svg.querySelectorAll("defs"), ...paths, ...shapes);
    byId("graph-note", "p").textContent = drawing.omitted ? `${drawing.omitted} earlier nodes are not drawn.` : nodes.length ? "" : "There are no variables.";

    const xs = [...nodes.flatMap(({ x, width }) => [x - width / 2, x + width / 2]), ...edges.flatMap(({ route }) => route.map(({ x }) => x))];
    const ys = nodes.map(({ y }) => y);
    if (!nodes.length) return;
    const box = { left: Math.min(...xs) - 8, right: Math.max(...xs) + 8, top: Math.min(...ys) - 20, bottom: Math.max(...ys) + 20 };
    this.camera.show(box, edges.find(({ edge }) => edge.step === step)?.ends[1]);
  }
}
