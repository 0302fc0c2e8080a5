// The plan view: the chosen alignment by kind of segment, among the others that share its map.

const plan = byId("plan");

/** The map coordinates at the centre, and pixels per map unit. */
const view = { x: 0, y: 0, scale: 1 };

/** @type {{source: Source, alignment: Alignment, drawing: Drawing}[]} */
let neighbours = [];

/** Finds what shares a map with the chosen alignment. Local coordinates are shared only within a file. */
function gatherNeighbours() {
  const map = state.alignment?.map;
  neighbours = (map ? sources : state.source ? [state.source] : []).flatMap((source) =>
    source.alignments.flatMap((alignment) => (alignment.drawing && alignment.map === map ? [{ source, alignment, drawing: alignment.drawing }] : [])));
}

/** @param {Drawing[]} drawings */
function fit(drawings) {
  if (!drawings.length) return;
  const [left, bottom, right, top] = drawings.map((d) => pathOf(d).box)
    .reduce((a, b) => [Math.min(a[0], b[0]), Math.min(a[1], b[1]), Math.max(a[2], b[2]), Math.max(a[3], b[3])]);
  view.x = (left + right) / 2;
  view.y = (bottom + top) / 2;
  view.scale = Math.min(Math.max(plan.clientWidth - 170, 50) / (right - left || 1), Math.max(plan.clientHeight - 120, 50) / (top - bottom || 1), 50);
}

/** @param {Point} at @param {number} factor */
function zoomPlan([x, y], factor) {
  const scale = Math.min(Math.max(view.scale * factor, 1e-5), 200), change = 1 / view.scale - 1 / scale;
  view.x += (x - plan.clientWidth / 2) * change;
  view.y -= (y - plan.clientHeight / 2) * change;
  view.scale = scale;
}

/** Returns the distance along a drawing that is nearest to a pixel, and how many pixels away. @param {Drawing} drawing @param {Point} at */
function nearestOn(drawing, at) {
  const x = view.x + (at[0] - plan.clientWidth / 2) / view.scale, y = view.y - (at[1] - plan.clientHeight / 2) / view.scale;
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
const metresPerPixel = (drawing) => 1 / view.scale / (drawing.mercator ? Math.cosh(view.y / 6378137) : 1);

function drawPlan() {
  const { pen, width, height } = begin(plan), chosen = state.alignment, drawing = chosen?.drawing;
  byId("scale").hidden = byId("tools").hidden = !drawing;
  if (!chosen || !drawing) return;
  /** @param {{x: number, y: number}} place @returns {Point} */
  const pixel = ({ x, y }) => [width / 2 + (x - view.x) * view.scale, height / 2 - (y - view.y) * view.scale];
  for (const other of neighbours) {
    const { vertices, box } = pathOf(other.drawing), [left, bottom] = pixel({ x: box[0], y: box[1] }), [right, top] = pixel({ x: box[2], y: box[3] });
    if (other.alignment === chosen || right < 0 || left > width || bottom < 0 || top > height) continue;
    if (right - left + bottom - top < 4) disc(pen, [left, top], 4, "#9aa5b3");
    else stroke(pen, vertices.map(pixel), "#b9c1cc", 1.5);
  }
  drawTicks(pen, chosen, drawing, pixel, [width, height]);
  for (const { kind, points } of drawing.segments) {
    stroke(pen, points.map(([x, y]) => pixel({ x: x + drawing.origin[0], y: y + drawing.origin[1] })), KIND_COLOURS[kind] ?? SOFT, 3.5);
  }
  disc(pen, pixel(placeAt(drawing, 0)), 4.5, INK);
  for (const { severity, distance } of [...chosen.findings.shown].reverse()) {
    if (distance !== null) disc(pen, pixel(placeAt(drawing, distance)), severity === "info" ? 4 : 6.5, SEVERITY_COLOURS[severity]);
  }
  if (state.cursor !== null) disc(pen, pixel(placeAt(drawing, state.cursor)), 6, CURSOR);

  const metres = niceStep(60 * metresPerPixel(drawing));
  byId("scale-text").textContent = metres >= 1000 ? `${metres / 1000} km` : `${+metres.toPrecision(1)} m`;
  byId("scale-bar").style.width = `${metres / metresPerPixel(drawing)}px`;
}

/**
 * @param {CanvasRenderingContext2D} pen @param {Alignment} alignment @param {Drawing} drawing
 * @param {(place: {x: number, y: number}) => Point} pixel @param {Point} size
 */
function drawTicks(pen, alignment, drawing, pixel, [width, height]) {
  const perPixel = metresPerPixel(drawing);
  if (alignment.length / perPixel < 60) return;
  const middle = nearestOn(drawing, [width / 2, height / 2]).distance, reach = 30000 * perPixel;
  /** @type {Point[]} */
  const labelled = [];
  for (const { distance, label } of ticksOf(drawing, [Math.max(middle - reach, 0), Math.min(middle + reach, alignment.length)], 70 * perPixel)) {
    const place = placeAt(drawing, distance), [x, y] = pixel(place), dx = Math.sin(place.heading), dy = Math.cos(place.heading);
    if (x < -60 || x > width + 60 || y < -30 || y > height + 30) continue;
    stroke(pen, [[x - 5 * dx, y - 5 * dy], [x + 9 * dx, y + 9 * dy]], SOFT, 1);
    /** @type {Point} */
    const at = [x + dx * (13 + pen.measureText(label).width / 2), y + dy * 18];
    if (labelled.every((other) => Math.abs(other[0] - at[0]) > 48 || Math.abs(other[1] - at[1]) > 14)) {
      write(pen, label, at, "center", SOFT);
      labelled.push(at);
    }
  }
}

listen(plan, {
  hover(at) {
    const found = state.alignment?.drawing && nearestOn(state.alignment.drawing, at);
    if (found && found.away < 40) state.cursor = found.distance;
  },
  drag([dx, dy]) {
    view.x -= dx / view.scale;
    view.y += dy / view.scale;
  },
  click(at) {
    const [first] = neighbours.map((other) => ({ ...other, ...nearestOn(other.drawing, at) })).sort((a, b) => a.away - b.away);
    if (first?.away < 10 && first.alignment !== state.alignment) choose(first.source, first.alignment, false);
  },
  zoom: zoomPlan,
});
