// The tracer's data, which `html.rs` writes, and the tree of calls in it.
//
// The steps are a list. A step's depth says how many calls are open around it, and a "result" step closes the
// latest call of its own depth.

/** @typedef {"figure" | "normal" | "full"} Detail */
/** @typedef {{variable: string, relation: "lower" | "upper" | "expansion", to: string}} Change */
/** @typedef {{name: string, kind: string, level: number, step: number}} Variable */
/** @typedef {{depth: number, event: string, rule: string, detail: Detail, text: string, note?: string,
 *             span: [number, number], changes?: Change[], binds?: {name: string, text: string}[]}} Step */
/** @typedef {{label: string, variable: ?Variable, step: number}} GraphNode */
/** @typedef {{from: number, to: number, kind: "bound" | "expansion" | "inside" | "clash", step: number}} GraphEdge */
/** @typedef {{nodes: GraphNode[], edges: GraphEdge[]}} Graph */
/** @typedef {{source: string, steps: Step[], variables: Variable[], graph: Graph, failing: number[], hidden?: number,
 *             footer: ?string, results: {name: ?string, type: string}[], error: ?{kind: string, message: string}}} Trace */
/** @typedef {{traces: Trace[], detail: Detail, words: Record<string, string>,
 *             rules: Record<string, [name: string, sentence: string]>}} Data */

/** @type {(steps: Step[], index: number) => number[]} The calls that are open at a step, innermost first. */
export function callers(steps, index) {
  const found = [];
  for (let depth = steps[index]?.depth; depth > 0 && index >= 0; index--) {
    if (steps[index].depth >= depth) continue;
    depth = steps[index].depth;
    found.push(index);
  }
  return found;
}

/** @type {(steps: Step[], call: number) => {children: number[], result?: Step}} What a call did, and its result. */
export function inside(steps, call) {
  const children = [];
  let index = call + 1;
  for (; steps[index]?.depth > steps[call].depth; index++) {
    if (steps[index].depth === steps[call].depth + 1 && steps[index].event !== "result") children.push(index);
  }
  const isClosed = steps[index]?.event === "result" && steps[index].depth === steps[call].depth;
  return { children, result: isClosed ? steps[index] : undefined };
}

/** @type {(steps: Step[], result: number) => number} The call that a result closes. */
export function closedBy(steps, result) {
  return steps.findLastIndex((step, index) => index < result && step.depth === steps[result].depth);
}

/**
 * Some steps, without those that are inside a call which `hides` chooses.
 * @type {(steps: Step[], indices: number[], hides: (index: number) => boolean) => number[]}
 */
export function outside(steps, indices, hides) {
  let below = Infinity;
  return indices.filter((index) => {
    const { depth } = steps[index];
    if (depth > below) return false;
    below = hides(index) ? depth : Infinity;
    return true;
  });
}
