// What the plan and the diagrams share.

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
 * Wires the pointer to an element. Positions are in its pixels.
 * @param {HTMLElement} element
 * @param {{hover: (at: Point) => void, drag: (by: Point) => void, click: (at: Point) => void, zoom: (at: Point, factor: number) => void}} on
 */
function listen(element, on) {
  /** @type {?Point} */
  let held = null;
  let travelled = 0;
  element.onpointerdown = (event) => {
    [held, travelled] = [[event.offsetX, event.offsetY], 0];
    element.setPointerCapture(event.pointerId);
  };
  element.onpointermove = ({ offsetX: x, offsetY: y }) => {
    if (held) {
      travelled += Math.hypot(x - held[0], y - held[1]);
      on.drag([x - held[0], y - held[1]]);
      held = [x, y];
    } else on.hover([x, y]);
    refresh();
  };
  element.onpointerup = element.onpointercancel = (event) => {
    if (held && travelled < 4) on.click([event.offsetX, event.offsetY]);
    held = null;
    refresh();
  };
  element.addEventListener("wheel", (event) => {
    event.preventDefault();
    on.zoom([event.offsetX, event.offsetY], Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)));
    refresh();
  }, { passive: false });
}
