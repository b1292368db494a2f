// The editor: CodeMirror, with the engine's colours and results.

import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { EditorState, StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, keymap, lineNumbers } from "@codemirror/view";
import { cardShare, margin } from "./margin.js";
import { columnsIn } from "./printed.js";
import { Checker, atCursor, results, setResults } from "./results.js";
import { stories } from "./story.js";
import { typingHelp } from "./typing.js";

/** @import { StateEffectType } from "@codemirror/state" */
/** @import { Range, Token } from "./engine.js" */

/** How long after a key the text is checked. It is short enough to feel immediate, and skips fast typing. */
const CHECK_DELAY = 60;

/** A program of more lines opens with the cursor at its start, since its end would be out of sight. */
const SCREENFUL = 28;
/** For how many frames the cursor is kept in view after a change of tab. The cards find their new sizes meanwhile. */
const SETTLING_FRAMES = 30;

/** @type {StateEffectType<{tokens?: Token[]}>} */
const setSubterm = StateEffect.define();

/** @type {(replace: StateEffectType<any>) => StateField<unknown>} Marks that move with the text until an effect replaces them. */
function layer(replace) {
  return StateField.define({
    create: () => Decoration.none,
    update(old, { effects, changes, newDoc }) {
      /** @type {Token[] | undefined} */
      const tokens = effects.find((effect) => effect.is(replace))?.value.tokens;
      const shown = tokens?.filter(({ range }) => range[0] < range[1] && range[1] <= newDoc.length);
      return shown ? Decoration.set(shown.map(({ range, kind }) => Decoration.mark({ class: kind }).range(...range)), true) : old.map(changes);
    },
    provide: (own) => EditorView.decorations.from(own),
  });
}

export class Editor {
  view;
  #checker = new Checker();
  #extensions;
  #listeners;
  #timer = 0;
  /** The frame at which `showCursor` acts next. Whatever the user does cancels it. */
  #settling = 0;
  /** The width that the types were last wrapped to. */
  #columns = 0;

  /**
   * @param {HTMLElement} parent
   * @param {object} listeners
   * @param {() => void} listeners.onEdit Called when the user has changed the text.
   * @param {() => void} listeners.onUpdate Called when the text, the cursor or the results have changed.
   * @param {(refusal?: string) => void} listeners.onChecked Called after a check, with the reason if there could be none.
   */
  constructor(parent, listeners) {
    this.#listeners = listeners;
    const runAgain = () => (this.#checker.forgetStopped(), this.#checkSoon());
    this.#extensions = [
      [lineNumbers(), history(), EditorView.lineWrapping, results, layer(setResults), layer(setSubterm)],
      [typingHelp(this.#checker.engine), stories, margin({ stop: () => this.#checker.stop(), runAgain })],
      keymap.of([...defaultKeymap, ...historyKeymap]),
      EditorView.contentAttributes.of({ "aria-label": "Program" }),
      EditorView.updateListener.of(({ docChanged, selectionSet, startState, state }) => {
        if (docChanged) {
          listeners.onEdit();
          this.#checkSoon();
        }
        if (selectionSet || startState.field(results) !== state.field(results)) listeners.onUpdate();
      }),
    ];
    this.view = new EditorView({ parent, extensions: this.#extensions });
    for (const event of ["pointerdown", "wheel", "keydown", "hashchange"]) addEventListener(event, () => cancelAnimationFrame(this.#settling), true);
    new ResizeObserver(() => {
      if (this.#room() === this.#columns) return;
      if (this.statements) void this.#checker.rewrap(this.view, (this.#columns = this.#room()));
      else this.#checkSoon();
    }).observe(parent);
  }

  get text() {
    return this.view.state.doc.toString();
  }

  /** The results are none while they are stale. */
  get statements() {
    const { statements, isStale } = this.view.state.field(results);
    return isStale ? undefined : statements;
  }

  /** Where the statement at the cursor starts. */
  get offset() {
    return atCursor(this.view.state)?.range[0] ?? 0;
  }

  /** @type {(text: string, cursor: "start" | "end") => void} Starts afresh, so that undo cannot bring another program in. */
  open(text, cursor) {
    const doc = this.view.state.toText(text);
    const anchor = cursor === "end" && doc.lines <= SCREENFUL ? doc.toString().trimEnd().length : 0;
    this.view.setState(EditorState.create({ doc, selection: { anchor }, extensions: this.#extensions }));
    this.view.scrollDOM.scrollTop = 0;
    this.#checkSoon();
    this.#listeners.onUpdate();
  }

  /** @type {(insert: string) => void} Replaces the text, as an edit that can be undone. */
  replace(insert) {
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert }, annotations: isolateHistory.of("full") });
  }

  /** @type {(range?: Range) => void} Marks the subterm of the tracer's step, and scrolls the editor to it. */
  markSubterm(range) {
    this.view.dispatch({ effects: setSubterm.of({ tokens: range ? [{ range, kind: "subterm" }] : [] }) });
    if (range) this.#reveal(range[0]);
  }

  /** Brings the cursor into view, after the editor has changed its size. */
  showCursor(frames = SETTLING_FRAMES) {
    cancelAnimationFrame(this.#settling);
    this.view.dispatch({ effects: EditorView.scrollIntoView(this.view.state.selection.main.head, { yMargin: 40 }) });
    if (frames) this.#settling = requestAnimationFrame(() => this.showCursor(frames - 1));
  }

  /** @type {(offset: number) => void} Scrolls the editor, but not the page, which on a phone is at the tracer. */
  #reveal(offset) {
    const { scrollDOM, state } = this.view;
    const top = () => this.view.lineBlockAt(Math.min(offset, state.doc.length)).top;
    const write = (/** @type {number} */ at) => {
      if (at < scrollDOM.scrollTop || at > scrollDOM.scrollTop + scrollDOM.clientHeight - 70) scrollDOM.scrollTop = at - scrollDOM.clientHeight / 4;
    };
    this.view.requestMeasure({ read: top, write });
  }

  /** How many characters fit into a card. */
  #room() {
    return columnsIn((this.view.dom.clientWidth - 60) * cardShare(this.view) - 32);
  }

  #checkSoon() {
    this.#checker.cancel();
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(async () => {
      this.#listeners.onChecked(await this.#checker.check(this.view, (this.#columns = this.#room())));
    }, CHECK_DELAY);
  }
}
