// Asks rowsub questions. Each `Engine` has a worker of its own, so that a long job holds up only that engine.

/** @typedef {[from: number, to: number]} Range Offsets into the editor's text. */
/** @typedef {{range: ?Range, message: string, isFault: boolean}} Mark */
/** @typedef {{range: Range, text: string}} Fix */
/** @typedef {{range: ?Range, isWarning: boolean, message: string, help: ?string, story: Mark[], fixes: Fix[]}} Problem */
/** @typedef {{range: Range, types: string[], printed: string, problems: Problem[], provisional: boolean, hasValue: boolean}} Statement */
/** @typedef {{range: Range, kind: string}} Token */

/**
 * The answer to each kind of request. `playground/mod.rs` has the fields of a request.
 * @typedef {object} Answers
 * @property {{statements: Statement[], tokens: Token[]}} results
 * @property {{values: string[], problems: Problem[]}} values
 * @property {{range: Range, text: string}} hover
 * @property {{options: {label: string, detail: string}[]}} completions
 * @property {{data: import("./viewer/calls.js").Data, offsets: number[]}} trace
 * @property {{text: string}} bounds
 * @property {{text: string}} derivation
 * @property {{text: string}} export
 * @property {{text: string, files: [name: string, text: string][], prompt: string, session: string}} line
 */
/** @typedef {{refused?: string, isCancelled?: boolean}} Refusal Why there is no answer. */
/** @typedef {{request: object, resolve: (answer: any) => void}} Job */

const CANNOT_LOAD = "rowsub's engine could not be loaded, so nothing can be checked.";

/** @type {(detail: unknown) => void} */
let reportFailure;
/** @type {Promise<string>} Settles, with a message, only if the engine's files cannot be loaded. */
export const loadFailure = new Promise((resolve) => (reportFailure = (detail) => resolve(`${CANNOT_LOAD} (${detail})`)));

const compiled = fetch("rowsub_bg.wasm")
  .then(async (response) => {
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    return WebAssembly.compile(await response.arrayBuffer());
  })
  .catch((error) => reportFailure(`rowsub_bg.wasm: ${error.message}`));

export class Engine {
  /** @type {Worker | undefined} */
  #worker;
  /** @type {Job | undefined} */
  #running;
  /** @type {Job[]} */
  #waiting = [];

  /** @type {<K extends keyof Answers>(ask: K, request: object) => Promise<Partial<Answers[K]> & Refusal>} */
  ask(ask, request) {
    return new Promise((resolve) => {
      this.#waiting.push({ request: { ask, ...request }, resolve });
      void this.#next();
    });
  }

  /**
   * Gives up all the questions so far. A job that has begun gets `grace` milliseconds to finish before its worker is
   * ended, because a new worker must check the whole program again.
   * @type {(grace: number) => void}
   */
  cancel(grace) {
    const job = this.#running;
    for (const { resolve } of [...(job ? [job] : []), ...this.#waiting.splice(0)]) resolve({ isCancelled: true });
    if (job) setTimeout(() => this.#running === job && this.#finish({ isCancelled: true }, true), grace);
  }

  /** Gives up all the questions so far, and ends the worker at once. */
  end() {
    this.cancel(0);
    this.#finish({ isCancelled: true }, true);
  }

  async #next() {
    const module = await compiled;
    if (this.#running || !(this.#running = this.#waiting.shift())) return;
    if (!module) return this.#finish({ refused: CANNOT_LOAD }, true);
    if (!this.#worker) {
      this.#worker = new Worker("worker.js", { type: "module" });
      this.#worker.onmessage = ({ data }) => this.#finish(data, data.isBroken);
      this.#worker.onerror = () => {
        reportFailure("worker.js did not start");
        this.#finish({ refused: CANNOT_LOAD }, true);
      };
    }
    this.#worker.postMessage({ module, request: this.#running.request });
  }

  /** @type {(answer: Refusal, endsWorker: boolean) => void} */
  #finish(answer, endsWorker) {
    if (endsWorker) {
      this.#worker?.terminate();
      this.#worker = undefined;
    }
    this.#running?.resolve(answer);
    this.#running = undefined;
    void this.#next();
  }
}
