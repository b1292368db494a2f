// Runs the engine, away from the page. After a stack overflow its memory cannot be trusted, so the page replaces it.

import { Playground, initSync } from "./engine/rowsub.js";

/** @type {Playground | undefined} */
let playground;

onmessage = (/** @type {MessageEvent<{module: WebAssembly.Module, request: object}>} */ { data }) => {
  try {
    initSync({ module: data.module });
    playground ??= Playground.start();
    postMessage(JSON.parse(playground.ask(JSON.stringify(data.request))));
  } catch {
    postMessage({ refused: "limit error: this is too deep or too large for the browser's stack or memory", broken: true });
  }
};
