// One worker, which is asked one thing at a time.

/** @typedef {[number, number]} Range */
/** @typedef {{range: Range, warning: boolean, message: string, help: ?string, story: {range: Range, message: string}[]}} Problem */
/** @typedef {{refused?: string, broken?: boolean, text?: string, range?: Range, problems?: Problem[],
 *             tokens?: {range: Range, kind: string}[], pieces?: [boolean, string][], files?: [string, string][],
 *             entry?: ?string, prompt?: string}} Answer */

const compiled = fetch("rowsub_bg.wasm")
  .then((response) => response.arrayBuffer())
  .then((bytes) => WebAssembly.compile(bytes));

export class Engine {
  /** @type {Worker | undefined} */
  #worker;
  /** @type {((answer: Answer) => void)[]} */
  #waiting = [];
  #busySince = 0;

  /** @type {(request: object) => Promise<Answer>} */
  async ask(request) {
    const module = await compiled;
    if (!this.#worker) {
      this.#worker = new Worker("worker.js", { type: "module" });
      this.#worker.onmessage = (/** @type {MessageEvent<Answer>} */ { data }) => {
        this.#busySince = performance.now();
        this.#waiting.shift()?.(data);
        if (data.broken) this.stop(data.refused);
      };
    }
    if (!this.#waiting.length) this.#busySince = performance.now();
    this.#worker.postMessage({ module, request });
    return new Promise((resolve) => this.#waiting.push(resolve));
  }

  /** Ends the work, and answers all that waits. The next question starts a new worker. */
  stop(why = "stopped") {
    this.#worker?.terminate();
    this.#worker = undefined;
    this.#waiting.splice(0).forEach((resolve) => resolve({ refused: why }));
  }

  /** Drops work that has gone on for a while, as its text is about to be replaced. */
  dropStale() {
    if (this.#waiting.length && performance.now() - this.#busySince > 500) this.stop();
  }
}
