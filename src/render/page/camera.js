// Fits a drawing into its pane, and lets the reader pan and zoom it.

/** @typedef {{left: number, top: number, right: number, bottom: number}} Box */

export class Camera {
  #svg;
  /** @type {Box} What is drawn, in the drawing's units. */
  #box = { left: 0, top: 0, right: 1, bottom: 1 };
  /** 1 when the whole drawing fits. */
  #zoom = 1;
  /** The point of the drawing that is in the middle of the pane, once the reader has zoomed in. */
  #centre = { x: 0, y: 0 };

  /** @param {SVGSVGElement} svg */
  constructor(svg) {
    this.#svg = svg;
    new ResizeObserver(() => this.#aim()).observe(svg);
    svg.onpointerdown = (event) => this.#zoom > 1 && svg.setPointerCapture(event.pointerId);
    svg.onpointermove = (event) => {
      if (svg.hasPointerCapture(event.pointerId)) this.#shift(-event.movementX, -event.movementY);
    };
    svg.onwheel = (event) => {
      // Where the page itself scrolls, the wheel must stay with the page.
      if (!event.ctrlKey && document.documentElement.scrollHeight > innerHeight) return;
      event.preventDefault();
      const { left, top, width, height } = svg.getBoundingClientRect();
      this.zoom(event.deltaY < 0 ? 1.2 : 1 / 1.2, event.clientX - left - width / 2, event.clientY - top - height / 2);
    };
  }

  /** @type {(box: Box, focus?: {x: number, y: number}) => void} If it is zoomed in, it moves to `focus`. */
  show(box, focus) {
    this.#box = box;
    if (focus) this.#centre = { x: focus.x, y: focus.y };
    this.#aim();
  }

  /** @type {(factor: number, x?: number, y?: number) => void} The point `x` and `y` pixels from the middle stays. */
  zoom(factor, x = 0, y = 0) {
    this.#shift(x, y);
    this.#zoom = Math.min(40, Math.max(1, this.#zoom * factor));
    this.#shift(-x, -y);
    this.#aim();
  }

  /** Pixels for each unit of the drawing. A small drawing is not blown up. */
  #scale() {
    const [{ width, height }, { left, top, right, bottom }] = [this.#svg.getBoundingClientRect(), this.#box];
    return this.#zoom * Math.min(1, width / (right - left), height / (bottom - top)) || 1;
  }

  /** @type {(x: number, y: number) => void} Moves by some pixels. */
  #shift(x, y) {
    this.#centre = { x: this.#centre.x + x / this.#scale(), y: this.#centre.y + y / this.#scale() };
    if (this.#zoom > 1) this.#aim();
  }

  #aim() {
    const [pane, { left, top, right }] = [this.#svg.getBoundingClientRect(), this.#box];
    const [width, height] = [pane.width / this.#scale(), pane.height / this.#scale()];
    if (this.#zoom === 1) this.#centre = { x: (left + right) / 2, y: top + height / 2 };
    this.#svg.setAttribute("viewBox", [this.#centre.x - width / 2, this.#centre.y - height / 2, width, height].join(" "));
    this.#svg.classList.toggle("zoomed", this.#zoom > 1);
  }
}
