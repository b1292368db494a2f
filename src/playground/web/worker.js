// Runs the engine, away from the page. After a stack overflow its memory cannot be trusted, so the page replaces it.

import { Playground, initSync } from "./engine/rowsub.js";

/** @type {Playground | undefined} */
let playground;

onmessage = (/** @type {MessageEvent<{module: WebAssembly.Module, request: object}>} */ { data }) => {
  try {
    initSync({ module: data.module });
    playground ??= Playground.start();
    // Rust's strings cannot hold half of a surrogate pair.
    const request = JSON.stringify(data.request, (_, value) => (typeof value === "string" ? value.toWellFormed() : value));
    postMessage(JSON.parse(playground.ask(request)));
  } catch (error) {
    // A browser reports a full stack as a RangeError, or in Firefox an InternalError. Any other trap may be either.
    const isTooDeep = error instanceof Error && ["RangeError", "InternalError"].includes(error.name);
    const cause = isTooDeep ? "is too deep for the browser's stack" : `is too deep or too large for the browser, or has met a bug in rowsub (${error})`;
    postMessage({ refused: `This program ${cause}.`, isBroken: true });
  }
};
