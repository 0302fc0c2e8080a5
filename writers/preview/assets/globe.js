// Web Mercator, the outlines of the countries, and the views that show them.

/**
 * A view has the map coordinates at the centre of a canvas, and its pixels per map unit.
 * @typedef {{canvas: HTMLElement, x: number, y: number, scale: number}} View
 * @typedef {{name: string, shape: Path2D, box: Box, middle: Point, size: number}} Country
 */

const RADIUS = 6378137;
const EQUATOR = 2 * Math.PI * RADIUS;
const DEGREE = Math.PI / 180;

/** @param {Point} place longitude and latitude @returns {Point} */
function toMercator([lon, lat]) {
  const kept = Math.min(Math.max(lat, -85.05), 85.05);
  return [RADIUS * lon * DEGREE, RADIUS * Math.asinh(Math.tan(kept * DEGREE))];
}

/** @param {Point} point @returns {Point} longitude and latitude */
function toDegrees([x, y]) {
  const lon = x / RADIUS / DEGREE;
  return [lon - 360 * Math.round(lon / 360), Math.atan(Math.sinh(y / RADIUS)) / DEGREE];
}

/** Returns the address of a spot in OpenStreetMap. @param {Point} place @param {number} zoom @returns {string} */
function linkTo(place, zoom) {
  const [lon, lat] = place.map((degrees) => degrees.toFixed(6));
  return `https://www.openstreetmap.org/?mlat=${lat}&mlon=${lon}#map=${zoom}/${lat}/${lon}`;
}

/** @param {View} view @param {Point} point @returns {Point} */
function pixelIn({ canvas, x, y, scale }, point) {
  return [canvas.clientWidth / 2 + (point[0] - x) * scale, canvas.clientHeight / 2 - (point[1] - y) * scale];
}

/** Is pixelIn for many points, without asking the page for its layout. @param {View} view */
function pixelsIn(view) {
  const [left, top] = pixelIn(view, [0, 0]);
  /** @param {Point} point @returns {Point} */
  const pixel = ([x, y]) => [left + x * view.scale, top - y * view.scale];
  return pixel;
}

/** @param {View} view @param {Point} pixel @returns {Point} */
function pointIn({ canvas, x, y, scale }, pixel) {
  return [x + (pixel[0] - canvas.clientWidth / 2) / scale, y - (pixel[1] - canvas.clientHeight / 2) / scale];
}

/** @param {View} view @returns {Point} */
const middleOf = ({ canvas }) => [canvas.clientWidth / 2, canvas.clientHeight / 2];

/** @param {View} view @param {Point} by pixels */
function pan(view, [dx, dy]) {
  view.x -= dx / view.scale;
  view.y += dy / view.scale;
}

/** @param {View} view @param {Point} pivot a pixel @param {number} factor @param {number} greatest scale */
function zoom(view, pivot, factor, greatest) {
  const before = pointIn(view, pivot);
  view.scale = Math.min(Math.max(view.scale * factor, 200 / EQUATOR), greatest);
  const after = pointIn(view, pivot);
  view.x += before[0] - after[0];
  view.y += before[1] - after[1];
}

/** @param {Point[]} points @returns {Box} */
function boxOf(points) {
  /** @type {Box} */
  let box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points) {
    box = [Math.min(box[0], x), Math.min(box[1], y), Math.max(box[2], x), Math.max(box[3], y)];
  }
  return box;
}

/** Shows all of some points. @param {View} view @param {Point[]} points @param {Point} margin @param {number} most */
function frame(view, points, margin, most) {
  if (!points.length) return;
  const [left, bottom, right, top] = boxOf(points);
  const across = Math.max(view.canvas.clientWidth - margin[0], 50) / (right - left || 1);
  const down = Math.max(view.canvas.clientHeight - margin[1], 50) / (top - bottom || 1);
  view.x = (left + right) / 2;
  view.y = (bottom + top) / 2;
  view.scale = Math.min(across, down, most);
}

/** @param {number[]} steps east and north, in hundredths of a degree @returns {Point[]} */
function unpackRing(steps) {
  const ring = [];
  let [lon, lat] = [0, 0];
  for (let i = 0; i < steps.length; i += 2) {
    lon += steps[i];
    lat += steps[i + 1];
    ring.push(toMercator([lon / 100, lat / 100]));
  }
  return ring;
}

/** @param {[string, number[][]]} packed @returns {Country} */
function unpackCountry([name, packed]) {
  const rings = packed.map(unpackRing);
  const shape = new Path2D();
  for (const ring of rings) {
    shape.moveTo(...ring[0]);
    for (const point of ring) shape.lineTo(...point);
  }
  const mainland = rings.reduce((a, b) => (b.length > a.length ? b : a));
  const [left, bottom, right, top] = boxOf(mainland);
  const y = (bottom + top) / 2;
  const [from, to] = widestRun(mainland, y) ?? [left, right];
  return { name, shape, box: boxOf(rings.flat()), middle: [(from + to) / 2, y], size: right - left };
}

/** Returns the longest piece of a parallel within a ring. @param {Point[]} ring @param {number} y @returns {?Point} */
function widestRun(ring, y) {
  const crossings = ring.filter((p, i) => i > 0 && p[1] > y !== ring[i - 1][1] > y).map(([x]) => x);
  crossings.sort((a, b) => a - b);
  /** @type {?Point} */
  let widest = null;
  for (let i = 1; i < crossings.length; i += 2) {
    if (!widest || crossings[i] - crossings[i - 1] > widest[1] - widest[0]) widest = [crossings[i - 1], crossings[i]];
  }
  return widest;
}

const countries = Object.entries(world.countries ?? {}).map(unpackCountry).sort((a, b) => b.size - a.size);

/** Draws sea and land, with the names that have room. @param {CanvasRenderingContext2D} pen @param {View} view */
function drawLand(pen, view) {
  if (!countries.length) return;
  const { clientWidth: width, clientHeight: height } = view.canvas;
  const [west, north] = pointIn(view, [0, 0]);
  const [east, south] = pointIn(view, [width, height]);
  pen.fillStyle = "#d6e6f2";
  pen.fillRect(0, 0, width, height);
  for (const shift of [-EQUATOR, 0, EQUATOR]) {
    pen.save();
    pen.translate(...pixelIn(view, [shift, 0]));
    pen.scale(view.scale, -view.scale);
    pen.lineWidth = 0.8 / view.scale;
    pen.strokeStyle = "#a3adb8";
    for (const { name, shape, box } of countries) {
      if (box[2] + shift < west || box[0] + shift > east || box[3] < south || box[1] > north) continue;
      pen.fillStyle = state.source?.countries?.includes(name) ? "#fff3c9" : "#f8f7f2";
      pen.fill(shape, "evenodd");
      pen.stroke(shape);
    }
    pen.restore();
  }
  const label = labeller(pen);
  for (const { name, middle, size } of countries) {
    const hasRoom = size * view.scale > 0.8 * pen.measureText(name).width;
    const [x, y] = pixelIn(view, middle);
    if (hasRoom) label(name, [x, y + 6], "center", SOFT);
  }
}
