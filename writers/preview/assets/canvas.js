// What the plan, the overview and the diagrams share.

const INK = "#1b2430", SOFT = "#5f6b7a", GRID = "#e7eaee", CURSOR = "#d81b60";

/** @type {Record<string, string>} */
const KIND_COLOURS = {
  line: "#34465e", arc: "#e0592a", clothoid: "#12a08a", cubic: "#8a5cd0", cubic_spiral: "#b48ae8", helmert: "#2f8be0",
  biquadratic_parabola: "#6aaef0",
  bloss: "#c99700", cosine: "#6aa32b", sine: "#d86aa5", viennese: "#8d5a3b", freeform: "#7c8aa0",
};

/** @type {Record<string, string>} */
const SEVERITY_COLOURS = { info: "#8794a5", warning: "#e08a00", error: "#c62838" };

/**
 * Clears a canvas and returns its pen, scaled to CSS pixels, with its size.
 * @param {HTMLElement} element @returns {{pen: CanvasRenderingContext2D, width: number, height: number}}
 */
function begin(element) {
  const canvas = /** @type {HTMLCanvasElement} */ (element), { clientWidth: width, clientHeight: height } = canvas;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = `11px ${getComputedStyle(document.body).fontFamily}`;
  pen.lineJoin = pen.lineCap = "round";
  pen.textBaseline = "middle";
  return { pen, width, height };
}

/** @param {CanvasRenderingContext2D} pen @param {Point[]} points @param {string} colour @param {number} width */
function stroke(pen, points, colour, width) {
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.stroke();
}

/** @param {CanvasRenderingContext2D} pen @param {Point} at @param {number} radius @param {string} colour */
function disc(pen, [x, y], radius, colour) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fillStyle = colour;
  pen.fill();
  pen.strokeStyle = "#fff";
  pen.lineWidth = 1.5;
  pen.stroke();
}

/** @param {CanvasRenderingContext2D} pen @param {string} text @param {Point} at @param {CanvasTextAlign} align @param {string} colour */
function write(pen, text, [x, y], align, colour) {
  pen.textAlign = align;
  pen.fillStyle = colour;
  pen.fillText(text, x, y);
}

/**
 * Returns a function that writes a text with a white edge, unless it would cover one that it wrote before.
 * @param {CanvasRenderingContext2D} pen
 * @returns {(text: string, at: Point, align: CanvasTextAlign, colour: string) => void}
 */
function labeller(pen) {
  /** @type {{at: Point, width: number}[]} */
  const written = [];
  return (text, at, align, colour) => {
    const width = pen.measureText(text).width + 8;
    const covers = written.some((other) =>
      Math.abs(other.at[0] - at[0]) < (other.width + width) / 2 && Math.abs(other.at[1] - at[1]) < 14);
    if (covers) return;
    written.push({ at, width });
    pen.textAlign = align;
    pen.strokeStyle = "#ffffffd0";
    pen.lineWidth = 3;
    pen.strokeText(text, ...at);
    write(pen, text, at, align, colour);
  };
}

/** @param {Point} a @param {Point} b @returns {number} */
const pixelsApart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/**
 * Returns the item nearest to a pixel, if one is within reach.
 * @template T @param {T[]} items @param {(item: T) => Point} pixelOf @param {Point} at @param {number} reach
 * @returns {?T}
 */
function nearestOf(items, pixelOf, at, reach) {
  let nearest = null;
  for (const item of items) {
    const away = pixelsApart(pixelOf(item), at);
    if (away >= reach) continue;
    nearest = item;
    reach = away;
  }
  return nearest;
}

/**
 * Wires the mouse and fingers to an element. Positions are in its pixels.
 * @param {HTMLElement} element
 * @param {{hover: (at: Point) => void, drag: (by: Point) => void, click: (at: Point) => void,
 *   zoom: (at: Point, factor: number) => void}} on
 */
function listen(element, on) {
  /** @type {Map<number, Point>} */
  const held = new Map();
  let travelled = 0;
  /** @param {MouseEvent} event @returns {Point} */
  const positionOf = (event) => {
    const { left, top } = element.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  };
  element.onpointerdown = (event) => {
    travelled = held.size ? Infinity : 0;
    held.set(event.pointerId, positionOf(event));
    element.setPointerCapture(event.pointerId);
  };
  element.onpointermove = (event) => {
    const at = positionOf(event);
    const before = held.get(event.pointerId);
    const other = [...held].find(([id]) => id !== event.pointerId)?.[1];
    refresh();
    if (!before) return on.hover(at);
    travelled += pixelsApart(at, before);
    held.set(event.pointerId, at);
    if (other) on.zoom(other, (pixelsApart(at, other) || 1) / (pixelsApart(before, other) || 1));
    else on.drag([at[0] - before[0], at[1] - before[1]]);
  };
  element.onpointerup = (event) => {
    const wasHeld = held.delete(event.pointerId);
    if (wasHeld && travelled < 4) {
      on.hover(positionOf(event)); // a finger has not hovered
      on.click(positionOf(event));
    }
    refresh();
  };
  element.onpointercancel = (event) => held.delete(event.pointerId);
  element.onpointerleave = () => {
    state.hover = null;
    refresh();
  };
  element.addEventListener("wheel", (event) => {
    event.preventDefault();
    on.zoom(positionOf(event), Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)));
    refresh();
  }, { passive: false });
}
