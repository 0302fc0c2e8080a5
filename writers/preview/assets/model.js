"use strict";
// The data that the Go files write, and what follows from it.

/**
 * @typedef {[number, number]} Point
 * @typedef {{code: string, severity: string, message: string, distance: ?number}} Finding
 * @typedef {{shown: Finding[], total: number, problems: number}} Findings
 * @typedef {{kind: string, distance: number, length: number, points: Point[]}} Segment
 * @typedef {{distance: number, station: number, sense: number}} Zone
 * @typedef {{name: string, type: string, distance: number, point: Point}} Mark
 * @typedef {{shown: Mark[], total: number}} Marks
 * @typedef {{mercator: boolean, placed: boolean, origin: Point, segments: Segment[], zones: Zone[], foot: number,
 *   height: ?Point[], curvature: ?Point[], cant: [?Point[], ?Point[]], products: Marks, referents: Marks}} Drawing
 * @typedef {{entity: number, name: string, length: number, unplaced: boolean, map: string, crs: string,
 *   accuracy: ?number, findings: Findings, drawing: ?Drawing, change: ?{kind: string, message: string}}} Alignment
 * @typedef {{source: string, status: string, schema: string, error: string, reason: string, countries: ?string[],
 *   stale: boolean, findings: Findings, alignments: Alignment[]}} Source
 * @typedef {{title: string, place: Point, evidence: string, command: string}} Candidate
 * @typedef {{text: string, command: string, candidates: ?Candidate[]}} Advice
 * @typedef {{tiles: {url: string, origin: string, credit: string, terms: string},
 *   countries: ?Record<string, number[][]>, advice: ?Record<string, Advice>}} World
 * @typedef {[number, number, number, number]} Box left, bottom, right and top
 * @typedef {{distance: number, x: number, y: number, kind: string}} Vertex
 * @typedef {{vertices: Vertex[], box: Box}} Path
 */

/** @param {string} id @returns {HTMLElement} */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {Source[]} */
const sources = JSON.parse(byId("data").textContent ?? "[]");

/** @type {World} */
const world = JSON.parse(byId("world").textContent ?? "{}");

const adviceBySource = new Map(Object.entries(world.advice ?? {}));

/** What is chosen, the cursor as a distance, and the distances that the diagrams span. */
const state = {
  /** @type {?Source} */ source: null,
  /** @type {?Alignment} */ alignment: null,
  /** @type {?number} */ cursor: null,
  /** @type {Point} */ span: [0, 1],
  /** @type {?Point} the place under the pointer, in web Mercator */ hover: null,
  /** @type {?Point} the place that the link opens */ pin: null,
  /** @type {?Mark} */ mark: null,
  candidate: 0,
};

/** Returns what to do about the chosen file, unless what is shown of it is on the map. @returns {?Advice} */
function adviceNow() {
  const { source, alignment } = state;
  if (!source?.reason || (alignment && !alignment.unplaced)) return null;
  return adviceBySource.get(source.source) ?? { text: source.reason, command: "", candidates: null };
}

/** @type {WeakMap<Drawing, Path>} */
const paths = new WeakMap();

/** Returns the plan as one list of vertices in map coordinates. @param {Drawing} drawing @returns {Path} */
function pathOf(drawing) {
  let path = paths.get(drawing);
  if (path) return path;
  path = { vertices: [], box: [Infinity, Infinity, -Infinity, -Infinity] };
  for (const { kind, distance, length, points } of drawing.segments) {
    let sum = 0;
    const along = points.map((p, i) => (sum += i && Math.hypot(p[0] - points[i - 1][0], p[1] - points[i - 1][1])));
    for (const [i, point] of points.entries()) {
      const x = point[0] + drawing.origin[0], y = point[1] + drawing.origin[1], [left, bottom, right, top] = path.box;
      path.vertices.push({ distance: distance + (length * along[i]) / (sum || 1), x, y, kind });
      path.box = [Math.min(left, x), Math.min(bottom, y), Math.max(right, x), Math.max(top, y)];
    }
  }
  paths.set(drawing, path);
  return path;
}

/**
 * Returns the index of the last item at or before a distance, but never the last of all.
 * @template T @param {T[]} items @param {(item: T) => number} distanceOf @param {number} distance @returns {number}
 */
function bracket(items, distanceOf, distance) {
  let low = 0, high = items.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (distanceOf(items[middle]) <= distance) low = middle;
    else high = middle;
  }
  return low;
}

/** @param {Drawing} drawing @param {number} distance @returns {{x: number, y: number, heading: number, kind: string}} */
function placeAt(drawing, distance) {
  const { vertices } = pathOf(drawing);
  const i = bracket(vertices, (v) => v.distance, distance), a = vertices[i], b = vertices[i + 1];
  const t = Math.min(Math.max((distance - a.distance) / (b.distance - a.distance || 1), 0), 1);
  return { x: a.x + t * (b.x - a.x), y: a.y + t * (b.y - a.y), heading: Math.atan2(b.y - a.y, b.x - a.x), kind: b.kind };
}

/** Returns a series' value and slope, or null outside it. @param {?Point[]} series @param {number} distance @returns {?Point} */
function valueAt(series, distance) {
  if (!series || series.length < 2 || distance < series[0][0] - 0.01 || distance > series[series.length - 1][0] + 0.01) return null;
  const i = bracket(series, (p) => p[0], distance), [a, b] = [series[i], series[i + 1]];
  const slope = (b[1] - a[1]) / (b[0] - a[0] || Infinity);
  return [a[1] + slope * (distance - a[0]), slope];
}

/** @param {Drawing} drawing @param {number} distance @returns {number} */
function stationAt(drawing, distance) {
  const zone = drawing.zones.findLast((z) => z.distance <= distance) ?? drawing.zones[0];
  return zone.station + zone.sense * (distance - zone.distance);
}

/** Writes a station as 12+340.5 or, in feet, 123+40.5. @param {Drawing} drawing @param {number} station @param {number} decimals @returns {string} */
function labelOf(drawing, station, decimals) {
  const digits = drawing.foot ? 2 : 3;
  const [whole, fraction] = Math.abs(station / (drawing.foot || 1)).toFixed(decimals).split(".");
  const padded = whole.padStart(digits + 1, "0"), text = `${padded.slice(0, -digits)}+${padded.slice(-digits)}${fraction ? "." + fraction : ""}`;
  return station < 0 && /[1-9]/.test(text) ? "−" + text : text;
}

/** Returns the least of 1, 2 and 5 times a power of ten that is at least so large. @param {number} least @returns {number} */
function niceStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
}

/**
 * Returns the round stations within a span of distance, at least so many metres apart.
 * @param {Drawing} drawing @param {Point} span @param {number} least @returns {{distance: number, label: string}[]}
 */
function ticksOf(drawing, [from, to], least) {
  const unit = drawing.foot || 1, step = unit * niceStep(Math.max(least / unit, 1)), ticks = [];
  for (const [i, zone] of drawing.zones.entries()) {
    const start = Math.max(from, zone.distance), end = Math.min(to, drawing.zones[i + 1]?.distance ?? Infinity);
    const count = zone.sense * zone.station - zone.distance; // plus a distance, it grows with it
    for (let n = Math.ceil((count + start - 0.001) / step); n * step - count <= end + 0.001 && ticks.length < 2000; n++) {
      const distance = n * step - count;
      if (distance - (ticks.at(-1)?.distance ?? -Infinity) > step * 0.7) ticks.push({ distance, label: labelOf(drawing, zone.sense * n * step, 0) });
    }
  }
  return ticks;
}

/** @param {number} count @param {string} noun @returns {string} */
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** @param {number} metres @returns {string} */
const lengthText = (metres) => (metres >= 1000 ? `${(metres / 1000).toFixed(2)} km` : `${metres.toFixed(0)} m`);

/** @param {Alignment} alignment @returns {string} */
const nameOf = (alignment) => alignment.name || `#${alignment.entity}`;
