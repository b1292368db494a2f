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
  } catch {
    postMessage({ refused: "This is too deep or too large for the browser's stack or memory.", isBroken: true });
  }
};
