// The results of the editor's statements, as a part of the editor's state, and the work of keeping them current.
//
// After an edit the results are *stale* until the checker has answered. The values are then asked for one at a
// time, from a second engine, so that a program which never ends holds up no type.

import { StateEffect, StateField } from "@codemirror/state";
import { Engine } from "./engine.js";

/** @import { EditorState } from "@codemirror/state" */
/** @import { EditorView } from "@codemirror/view" */
/** @import { Problem, Statement, Token } from "./engine.js" */
/** @typedef {{status: "waiting" | "running" | "stopped" | "done", values?: string[], problems?: Problem[], refused?: string}} Value */
/** @typedef {Statement & {value?: Value}} Result */

/** How long a job for an older text may go on. Checking is worth waiting for, since the next check resumes it. */
const [CHECKER_GRACE, RUNNER_GRACE] = [1000, 150];
/** How long new types wait for their values, so that quick ones appear together and nothing jumps twice. */
const DRAW_DELAY = 60;

/** @type {import("@codemirror/state").StateEffectType<{statements: Result[], tokens?: Token[]}>} */
export const setResults = StateEffect.define();

/** @type {StateField<{statements: Result[], isStale: boolean}>} A stale statement's own range moves with the text. */
export const results = StateField.define({
  create: () => ({ statements: /** @type {Result[]} */ ([]), isStale: Boolean(true) }),
  update(old, { effects, changes, docChanged }) {
    const fresh = effects.find((effect) => effect.is(setResults));
    if (fresh) return { statements: fresh.value.statements, isStale: false };
    if (!docChanged) return old;
    /** @type {(result: Result) => Result} */
    const moved = (result) => ({ ...result, range: [changes.mapPos(result.range[0], 1), changes.mapPos(result.range[1], -1)] });
    return { statements: old.statements.map(moved).filter(({ range }) => range[0] < range[1]), isStale: true };
  },
});

/** @type {(state: EditorState) => Result | undefined} The statement that the cursor is in, or is just after. */
export function atCursor(state) {
  const { statements } = state.field(results);
  return statements.findLast(({ range }) => range[0] <= state.selection.main.head) ?? statements[0];
}

/** @type {(result: Result) => Problem[]} */
export const problemsOf = (result) => [...result.problems, ...(result.value?.problems ?? [])];

export class Checker {
  /** It also answers hovers and completions, as it has the program checked already. */
  engine = new Engine();
  #runner = new Engine();
  /** The latest results, and the text that they are for. */
  #latest = { text: "", statements: /** @type {Result[]} */ ([]) };
  /** Counts the edits, so that an answer about an older text is dropped. */
  #version = 0;

  /** Call this at each edit. */
  cancel() {
    this.#version++;
    this.engine.cancel(CHECKER_GRACE);
    this.#runner.cancel(RUNNER_GRACE);
  }

  /** Stops the value that is running, and goes on to the next. */
  stop() {
    this.#runner.cancel(0);
  }

  /** Makes the next check run the values that were stopped. */
  forgetStopped() {
    for (const statement of this.#latest.statements) if (statement.value?.status === "stopped") statement.value = undefined;
  }

  /** @type {(view: EditorView, columns: number) => Promise<void>} Wraps the types anew, and lets the values run on. */
  async rewrap(view, columns) {
    const [version, { text, statements }] = [this.#version, this.#latest];
    const answer = await this.engine.ask("results", { text, columns });
    if (version !== this.#version) return;
    answer.statements?.forEach(({ types }, index) => Object.assign(statements[index] ?? {}, { types }));
    view.dispatch({ effects: setResults.of({ statements: statements.map((statement) => ({ ...statement })) }) });
  }

  /** @type {(view: EditorView, columns: number) => Promise<string | undefined>} Returns why there are no results, if so. */
  async check(view, columns) {
    this.cancel();
    const [version, text] = [this.#version, view.state.doc.toString()];
    const answer = await this.engine.ask("results", { text, columns });
    if (version !== this.#version) return;
    const settled = this.#settledValues(text);
    /** @type {Result[]} */
    const statements = (answer.statements ?? []).map((own) => {
      return { ...own, value: own.hasValue ? (settled.get(own.range.join()) ?? { status: "waiting" }) : undefined };
    });
    this.#latest = { text, statements };

    let [tokens, timer] = [/** @type {Token[] | undefined} */ (answer.tokens ?? []), 0];
    const draw = () => {
      clearTimeout(timer);
      if (version === this.#version) view.dispatch({ effects: setResults.of({ statements: statements.map((own) => ({ ...own })), tokens }) });
      [tokens, timer] = [undefined, 0];
    };
    for (const statement of statements.filter(({ value }) => value?.status === "waiting")) {
      statement.value = { status: "running" };
      timer ||= window.setTimeout(draw, DRAW_DELAY);
      const { isCancelled, ...value } = await this.#runner.ask("values", { text, offset: statement.range[0] });
      if (version !== this.#version) return;
      statement.value = isCancelled ? { status: "stopped" } : { status: "done", ...value };
    }
    draw();
    return answer.refused;
  }

  /**
   * The values that still stand for a new text, by their statement's range. A value stands if the text up to its
   * statement's end has not changed.
   * @type {(text: string) => Map<string, Value | undefined>}
   */
  #settledValues(text) {
    let same = 0;
    while (same < text.length && text[same] === this.#latest.text[same]) same++;
    const settled = this.#latest.statements.filter(({ range, value }) => range[1] <= same && (value?.status === "done" || value?.status === "stopped"));
    return new Map(settled.map(({ range, value }) => [range.join(), value]));
  }
}
