// Lays a graph out in rows, so that most edges point downwards and few of them cross.
//
// This is the usual layered method (Sugiyama's). Each node gets a row, an edge that skips rows gets a waypoint in
// each, and then every node is moved towards its neighbours. Unconnected parts are laid out apart. The drawing is
// shrunk to fit its pane, so rows are kept short enough for the drawing to have about the pane's shape.

/** @typedef {{x: number, y: number}} Point */
/**
 * A node, or a waypoint of an edge.
 * @typedef {object} Links
 * @property {number} width With the gap beside it.
 * @property {number} row
 * @property {Spot[]} sources For a node, the nodes that have an edge to it.
 * @property {Spot[]} targets For a node, the nodes that it has an edge to.
 * @property {Spot[]} above Its neighbours in the drawing, waypoints included.
 * @property {Spot[]} below
 * @typedef {Point & Links} Spot
 */

const ROW_HEIGHT = 46;
const SPOT_GAP = 14;
/** An edge that skips more rows is drawn straight, since its waypoints would widen every row between its ends. */
const MOST_WAYPOINTS = 12;
/** How often the rows are swept. More sweeps straighten edges a little further, and cost time at each step. */
const SWEEPS = 12;

/** @type {(width: number, row: number) => Spot} */
const spot = (width, row) => ({ x: 0, y: 0, width: width + SPOT_GAP, row, sources: [], targets: [], above: [], below: [] });

/** @type {(part: Spot[], room: number) => void} Puts each node into the first row below its sources that has room. */
function assignRows(part, room) {
  // In this order a node comes after its sources, except where a cycle closes.
  const [seen, order] = [new Set(), /** @type {Spot[]} */ ([])];
  const visit = (/** @type {Spot} */ node) => {
    if (seen.has(node)) return;
    seen.add(node);
    node.sources.forEach(visit);
    order.push(node);
  };
  part.forEach(visit);
  /** @type {number[]} */
  const used = [];
  const fits = (/** @type {number} */ row, /** @type {number} */ width) => !used[row] || !width || used[row] + width <= room;
  // A leaf, such as an `int` that flows into one variable, stands just above its target, wherever that is.
  const isLeaf = (/** @type {Spot} */ node) => !node.sources.length && node.targets.length === 1;
  for (const node of order.filter((own) => !isLeaf(own))) {
    const leaves = node.sources.filter(isLeaf);
    const widthAbove = leaves.reduce((sum, leaf) => sum + leaf.width, 0);
    let row = Math.max(0, ...node.sources.map((source) => source.row)) + 1;
    while (!fits(row, node.width) || !fits(row - 1, widthAbove)) row++;
    [used[row], used[row - 1]] = [(used[row] ?? 0) + node.width, (used[row - 1] ?? 0) + widthAbove];
    node.row = row;
    leaves.forEach((leaf) => (leaf.row = row - 1));
  }
}

/**
 * Moves each spot of a row as near to the middle of its neighbours as it can get without overlapping another, and
 * without leaving the room.
 * @type {(row: Spot[], neighbours: (spot: Spot) => Spot[], room: number) => void}
 */
function pull(row, neighbours, room) {
  for (const own of row) {
    const others = neighbours(own);
    if (others.length) own.x = others.reduce((sum, other) => sum + other.x, 0) / others.length;
  }
  row.sort((a, b) => a.x - b.x);
  /** @type {(spots: Spot[], left: number, width: number) => {spots: Spot[], left: number, width: number}} */
  const runOf = (spots, left, width) => ({ spots, width, left: Math.max(-room / 2, Math.min(room / 2 - width, left)) });
  /** @type {ReturnType<typeof runOf>[]} Spots that touch one another, and so move as one. */
  const runs = [];
  for (const own of row) {
    let run = runOf([own], own.x - own.width / 2, own.width);
    for (let last; (last = runs.at(-1)) && last.left + last.width > run.left; runs.pop()) {
      const spots = [...last.spots, ...run.spots];
      const left = (last.left * last.spots.length + (run.left - last.width) * run.spots.length) / spots.length;
      run = runOf(spots, left, last.width + run.width);
    }
    runs.push(run);
  }
  for (let { spots, left } of runs) {
    for (const own of spots) [own.x, left] = [left + own.width / 2, left + own.width];
  }
}

/** @type {(part: Spot[], room: number) => {width: number, height: number}} Places a part with its corner at the origin. */
function placePart(part, room) {
  const numbers = [...new Set(part.map((own) => own.row))].sort((a, b) => a - b);
  const rows = numbers.map((number) => part.filter((own) => own.row === number));
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    rows.forEach((row) => pull(row, (own) => own.above, room));
    rows.toReversed().forEach((row) => pull(row, (own) => own.below, room));
  }
  for (let sweep = 0; sweep < SWEEPS; sweep++) rows.forEach((row) => pull(row, (own) => [...own.above, ...own.below], room));
  const left = Math.min(...part.map((own) => own.x - own.width / 2));
  rows.forEach((row, index) => row.forEach((own) => Object.assign(own, { x: own.x - left, y: (index + 0.5) * ROW_HEIGHT })));
  return { width: Math.max(...part.map((own) => own.x + own.width / 2)), height: rows.length * ROW_HEIGHT };
}

/** @type {(nodes: Spot[], neighbours: (spot: Spot) => Spot[]) => Spot[][]} */
function connectedParts(nodes, neighbours) {
  const seen = new Set();
  return nodes.flatMap((start) => {
    if (seen.has(start)) return [];
    const part = new Set([start]);
    for (const own of part) neighbours(own).forEach((other) => part.add(other));
    part.forEach((own) => seen.add(own));
    return [[...part]];
  });
}

/** @type {(from: Spot, to: Spot) => Spot[]} Links two nodes through a waypoint in each row between them. */
function routeBetween(from, to) {
  const [top, bottom] = [from, to].sort((a, b) => a.row - b.row);
  const skipped = bottom.row - top.row - 1;
  const waypoints = Array.from({ length: skipped > MOST_WAYPOINTS ? 0 : skipped }, (_, index) => spot(0, top.row + 1 + index));
  const route = [top, ...waypoints, bottom];
  route.slice(1).forEach((lower, index) => {
    route[index].below.push(lower);
    lower.above.push(route[index]);
  });
  return top === from ? route : route.reverse();
}

/**
 * The centre of each node, and the route of each edge from centre to centre. An edge is two indices into `widths`.
 * @type {(widths: number[], edges: [number, number][], pane: {width: number, height: number}) => {centres: Point[], routes: Point[][]}}
 */
export function layOut(widths, edges, pane) {
  const nodes = widths.map((width) => spot(width, 0));
  for (const [from, to] of edges) {
    nodes[from].targets.push(nodes[to]);
    nodes[to].sources.push(nodes[from]);
  }
  // A graph that is too large for the pane gets the pane's shape. Its nodes fill about half of its area.
  const area = 2 * ROW_HEIGHT * nodes.reduce((sum, node) => sum + node.width, 0);
  const room = Math.max(pane.width, Math.sqrt((area * pane.width) / pane.height) || 0);
  connectedParts(nodes, (own) => [...own.sources, ...own.targets]).forEach((part) => assignRows(part, room));
  const routes = edges.map(([from, to]) => routeBetween(nodes[from], nodes[to]));
  let [x, y, tallest] = [0, 0, 0];
  for (const part of connectedParts(nodes, (own) => [...own.above, ...own.below])) {
    const { width, height } = placePart(part, room);
    if (x + width > room) [x, y, tallest] = [0, y + tallest, 0];
    part.forEach((own) => Object.assign(own, { x: own.x + x, y: own.y + y }));
    [x, tallest] = [x + width + SPOT_GAP, Math.max(tallest, height)];
  }
  return { centres: nodes, routes };
}
