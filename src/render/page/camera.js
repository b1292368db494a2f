// Fits the graph into its pane, and lets the reader pan and zoom it.

/** `zoom` is 1 when the whole graph fits; `x` and `y` are how far the view has been moved, in the graph's units. */
const camera = { width: 1, height: 1, zoom: 1, x: 0, y: 0 };

/** @type {() => number} Pixels for each of the graph's units. A small graph is not blown up. */
function scale() {
  const { width, height } = document.getElementById("graph").getBoundingClientRect();
  return (camera.zoom * Math.min(1, width / camera.width, height / camera.height)) || 1;
}

/** @type {() => void} */
function aim() {
  const graph = document.getElementById("graph");
  const { width, height } = graph.getBoundingClientRect();
  graph.setAttribute("viewBox", [camera.x, camera.y, width / scale(), height / scale()].join(" "));
}

/** @type {(factor: number, left?: number, top?: number) => void} The point at `left` and `top` of the pane stays. */
function zoom(factor, left = 0, top = 0) {
  const before = scale();
  camera.zoom = Math.min(40, Math.max(1, camera.zoom * factor));
  const shift = 1 / before - 1 / scale();
  Object.assign(camera, camera.zoom > 1 ? { x: camera.x + left * shift, y: camera.y + top * shift } : { x: 0, y: 0 });
  aim();
}

{
  const graph = document.getElementById("graph");
  graph.onpointerdown = (event) => graph.setPointerCapture(event.pointerId);
  graph.onpointermove = (event) => {
    if (!graph.hasPointerCapture(event.pointerId)) return;
    Object.assign(camera, { x: camera.x - event.movementX / scale(), y: camera.y - event.movementY / scale() });
    aim();
  };
  graph.onwheel = (event) => {
    const { left, top } = graph.getBoundingClientRect();
    event.preventDefault();
    zoom(event.deltaY < 0 ? 1.2 : 1 / 1.2, event.clientX - left, event.clientY - top);
  };
}
