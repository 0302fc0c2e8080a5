// The plan view: the chosen alignment by kind of segment, among the others that share its map.

const plan = byId("plan");

/** @type {View} */
const view = { canvas: plan, x: 0, y: 0, scale: 1 };

/** @type {{source: Source, alignment: Alignment, drawing: Drawing}[]} */
let neighbours = [];

/** Finds what shares a map with the chosen alignment. Local coordinates are shared only within a file. */
function gatherNeighbours() {
  const chosen = state.alignment;
  /** @param {Alignment} alignment @returns {string} */
  const sheetOf = (alignment) => (alignment.drawing?.placed ? "placed" : alignment.map);
  neighbours = [];
  if (!chosen) return;
  for (const source of sources.filter((s) => chosen.map || s === state.source)) {
    for (const alignment of source.alignments) {
      const drawing = alignment.drawing;
      if (drawing && sheetOf(alignment) === sheetOf(chosen)) neighbours.push({ source, alignment, drawing });
    }
  }
}

/** @param {Drawing} drawing @returns {Point[]} */
function cornersOf(drawing) {
  const [left, bottom, right, top] = pathOf(drawing).box;
  return [[left, bottom], [right, top]];
}

/** @param {Drawing[]} drawings */
function fit(drawings) {
  const closest = drawings[0]?.placed ? 4 : 50; // a placed line keeps some of its surroundings
  frame(view, drawings.flatMap(cornersOf), [Math.min(170, plan.clientWidth / 3), 145], closest);
}

/** @param {Point} at @param {number} factor */
const zoomPlan = (at, factor) => zoom(view, at, factor, 200);

/** Returns the distance along a drawing that is nearest to a pixel, and how many pixels away. @param {Drawing} drawing @param {Point} at */
function nearestOn(drawing, at) {
  const [x, y] = pointIn(view, at);
  const { vertices } = pathOf(drawing), best = { distance: 0, away: Infinity };
  for (let i = 1; i < vertices.length; i++) {
    const a = vertices[i - 1], b = vertices[i], dx = b.x - a.x, dy = b.y - a.y;
    const t = Math.min(Math.max(((x - a.x) * dx + (y - a.y) * dy) / (dx * dx + dy * dy || 1), 0), 1);
    const away = Math.hypot(a.x + t * dx - x, a.y + t * dy - y) * view.scale;
    if (away < best.away) Object.assign(best, { distance: a.distance + t * (b.distance - a.distance), away });
  }
  return best;
}

/** Returns the metres on the ground of one pixel. @param {Drawing} drawing @returns {number} */
const metresPerPixel = (drawing) => 1 / view.scale / (drawing.mercator ? Math.cosh(view.y / RADIUS) : 1);

/** Draws what lies under the lines. @param {CanvasRenderingContext2D} pen @param {?Drawing} drawing */
function drawGround(pen, drawing) {
  const isPlaced = Boolean(drawing?.placed);
  byId("tiles").hidden = !isPlaced;
  byId("credit").hidden = !(isPlaced && tiles.isOn);
  if (isPlaced && view.scale < CLOSEST_SCALE) drawLand(pen, view);
  if (isPlaced && tiles.isOn) drawTiles(pen, view);
}

function drawPlan() {
  const { pen, width, height } = begin(plan), chosen = state.alignment, drawing = chosen?.drawing;
  byId("scale").hidden = byId("tools").hidden = !drawing;
  drawGround(pen, drawing ?? null);
  if (!chosen || !drawing) return;
  drawChangeBands(pen);
  /** @param {{x: number, y: number}} place @returns {Point} */
  const pixel = ({ x, y }) => [width / 2 + (x - view.x) * view.scale, height / 2 - (y - view.y) * view.scale];
  for (const other of neighbours) {
    const { vertices, box } = pathOf(other.drawing), [left, bottom] = pixel({ x: box[0], y: box[1] }), [right, top] = pixel({ x: box[2], y: box[3] });
    if (other.alignment === chosen || right < 0 || left > width || bottom < 0 || top > height) continue;
    if (right - left + bottom - top < 4) disc(pen, [left, top], 4, "#9aa5b3");
    else stroke(pen, vertices.map(pixel), tiles.isOn ? SOFT : "#a9b2bf", 1.5);
  }
  drawTicks(pen, chosen, drawing, pixel, [width, height]);
  if (drawing.placed && tiles.isOn && !chosen.change) stroke(pen, pathOf(drawing).vertices.map(pixel), "#fff", 7);
  for (const { kind, points } of drawing.segments) {
    stroke(pen, points.map(([x, y]) => pixel({ x: x + drawing.origin[0], y: y + drawing.origin[1] })), KIND_COLOURS[kind] ?? SOFT, 3.5);
  }
  drawMarks(pen, drawing);
  disc(pen, pixel(placeAt(drawing, 0)), 4.5, INK);
  for (const { severity, distance } of [...chosen.findings.shown].reverse()) {
    if (distance !== null) disc(pen, pixel(placeAt(drawing, distance)), severity === "info" ? 4 : 6.5, SEVERITY_COLOURS[severity]);
  }
  if (state.cursor !== null) disc(pen, pixel(placeAt(drawing, state.cursor)), 6, CURSOR);
  if (drawing.placed && state.pin) drawPin(pen, pixelIn(view, state.pin));
  drawMarkName(pen, drawing);

  const metres = niceStep(60 * metresPerPixel(drawing));
  byId("scale-text").textContent = metres >= 1000 ? `${metres / 1000} km` : `${+metres.toPrecision(1)} m`;
  byId("scale-bar").style.width = `${metres / metresPerPixel(drawing)}px`;
}

/** @param {CanvasRenderingContext2D} pen @param {Point} at */
function drawPin(pen, [x, y]) {
  stroke(pen, [[x, y], [x, y - 16]], INK, 2);
  disc(pen, [x, y - 19], 5, INK);
}

/**
 * @param {CanvasRenderingContext2D} pen @param {Alignment} alignment @param {Drawing} drawing
 * @param {(place: {x: number, y: number}) => Point} pixel @param {Point} size
 */
function drawTicks(pen, alignment, drawing, pixel, [width, height]) {
  const perPixel = metresPerPixel(drawing);
  if (alignment.length / perPixel < 60) return;
  const middle = nearestOn(drawing, [width / 2, height / 2]).distance, reach = 30000 * perPixel;
  const writeLabel = labeller(pen);
  for (const { distance, label } of ticksOf(drawing, [Math.max(middle - reach, 0), Math.min(middle + reach, alignment.length)], 70 * perPixel)) {
    const place = placeAt(drawing, distance), [x, y] = pixel(place), dx = Math.sin(place.heading), dy = Math.cos(place.heading);
    if (x < -60 || x > width + 60 || y < -30 || y > height + 30) continue;
    stroke(pen, [[x - 5 * dx, y - 5 * dy], [x + 9 * dx, y + 9 * dy]], SOFT, 1);
    /** @type {Point} */
    const at = [x + dx * (13 + pen.measureText(label).width / 2), y + dy * 18];
    writeLabel(label, at, "center", tiles.isOn ? INK : SOFT);
  }
}

listen(plan, {
  hover(at) {
    const drawing = state.alignment?.drawing;
    if (!drawing) return;
    const found = nearestOn(drawing, at);
    if (found.away < 40) state.cursor = found.distance;
    state.hover = drawing.placed ? pointIn(view, at) : null;
    state.mark = markAt(drawing, at);
  },
  drag: (by) => pan(view, by),
  click(at) {
    const [first] = neighbours
      .map((other) => ({ ...other, ...nearestOn(other.drawing, at) }))
      .sort((a, b) => a.away - b.away);
    const own = state.alignment?.drawing ? nearestOn(state.alignment.drawing, at).away : Infinity;
    const isOnAnother = !state.mark && first?.away < Math.min(10, own - 1);
    if (isOnAnother) choose(first.source, first.alignment, false);
    if (state.alignment?.drawing?.placed) state.pin = pointIn(view, at);
  },
  zoom: zoomPlan,
});
