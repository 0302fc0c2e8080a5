// Height, curvature and cant over station, one below the other, with one cursor.

const diagrams = byId("diagrams");
const MARGIN = { left: 66, right: 24, top: 6, bottom: 24, between: 8 };

/** @typedef {{title: string, absent: string, factor: number, aboutZero: boolean, lines: {series: ?Point[], colour: string, name?: string}[]}} Band */

/** @param {Drawing} drawing @returns {Band[]} */
const bandsOf = (drawing) => [
  { title: "Height (m)", absent: "no profile", factor: 1, aboutZero: false, lines: [{ series: drawing.height, colour: "#1f5fbf" }] },
  { title: "Curvature (1/km), left up", absent: "", factor: 1000, aboutZero: true, lines: [{ series: drawing.curvature, colour: "#e0592a" }] },
  {
    title: "Cant (mm)", absent: "no cant layout", factor: 1000, aboutZero: true,
    lines: [{ series: drawing.cant[0], colour: "#12a08a", name: "left rail" }, { series: drawing.cant[1], colour: "#8a5cd0", name: "right rail" }],
  },
];

const plotWidth = () => diagrams.clientWidth - MARGIN.left - MARGIN.right;

/** @param {number} x @returns {number} */
const distanceAtPixel = (x) => state.span[0] + ((x - MARGIN.left) / plotWidth()) * (state.span[1] - state.span[0]);

/** Sets the span of the diagrams, kept within the alignment. @param {number} from @param {number} length */
function setSpan(from, length) {
  const whole = state.alignment?.length ?? 1, kept = Math.min(Math.max(length, 2), whole), start = Math.min(Math.max(from, 0), whole - kept);
  state.span = [start, start + kept];
}

function drawDiagrams() {
  const { pen, width, height } = begin(diagrams), alignment = state.alignment, drawing = alignment?.drawing;
  if (!alignment || !drawing) return;
  const [from, to] = state.span, right = width - MARGIN.right, bottom = height - MARGIN.bottom, perMetre = (right - MARGIN.left) / (to - from);
  /** @param {number} distance @returns {number} */
  const xOf = (distance) => MARGIN.left + (distance - from) * perMetre;
  /** @param {number} distance @param {string} colour */
  const upright = (distance, colour) => {
    if (distance >= from - 0.001 && distance <= to + 0.001) stroke(pen, [[xOf(distance), MARGIN.top], [xOf(distance), bottom]], colour, 1);
  };
  for (const { distance, label } of ticksOf(drawing, state.span, 80 / perMetre)) {
    upright(distance, GRID);
    write(pen, label, [xOf(distance), bottom + 12], "center", SOFT);
  }
  const bands = bandsOf(drawing), bandHeight = (bottom - MARGIN.top + MARGIN.between) / bands.length - MARGIN.between;
  for (const [i, band] of bands.entries()) drawBand(pen, band, xOf, [MARGIN.left, MARGIN.top + i * (bandHeight + MARGIN.between), right - MARGIN.left, bandHeight]);

  pen.setLineDash([3, 4]);
  for (const [i, zone] of drawing.zones.entries()) {
    if (i > 0 && Math.abs(stationAt(drawing, zone.distance - 0.001) - zone.station) > 0.005) upright(zone.distance, INK);
  }
  pen.setLineDash([]);
  for (const { severity, distance } of [...alignment.findings.shown].reverse()) {
    if (distance !== null && distance >= from && distance <= to) disc(pen, [xOf(distance), bottom], 4, SEVERITY_COLOURS[severity]);
  }
  if (state.cursor !== null) upright(state.cursor, CURSOR);
}

/**
 * @param {CanvasRenderingContext2D} pen @param {Band} band @param {(distance: number) => number} xOf
 * @param {[number, number, number, number]} box
 */
function drawBand(pen, band, xOf, [left, top, width, height]) {
  const [from, to] = state.span, titleRoom = 20;
  const values = band.lines.flatMap(({ series }) => [
    ...(series ?? []).filter(([d]) => d >= from && d <= to).map(([, value]) => value),
    ...[from, to].flatMap((d) => valueAt(series, d)?.[0] ?? []),
  ]).map((value) => value * band.factor);
  pen.strokeStyle = "#cfd5dd";
  pen.lineWidth = 1;
  pen.strokeRect(left + 0.5, Math.round(top) + 0.5, width, Math.round(height));
  let x = left + 8;
  for (const { name, colour } of [{ name: band.title, colour: INK }, ...(values.length ? band.lines : [])]) {
    write(pen, name ?? "", [x, top + 11], "left", colour);
    x += pen.measureText(name ?? "").width + 12;
  }
  if (!values.length) return write(pen, band.absent, [left + width / 2, top + height / 2], "center", SOFT);

  if (band.aboutZero) values.push(0);
  const pad = Math.max(0, 0.5 - (Math.max(...values) - Math.min(...values))) / 2, low = Math.min(...values) - pad, high = Math.max(...values) + pad;
  /** @param {number} value @returns {number} */
  const yOf = (value) => top + height - 6 - ((value - low) / (high - low)) * (height - 6 - titleRoom);
  const step = niceStep((high - low) / Math.max((height - titleRoom) / 12, 3));
  for (let n = Math.ceil(low / step); n * step <= high; n++) {
    stroke(pen, [[left, yOf(n * step)], [left + width, yOf(n * step)]], n === 0 && band.aboutZero ? "#c3cad3" : GRID, 1);
    write(pen, String(+(n * step).toFixed(3)).replace("-", "−"), [left - 7, yOf(n * step)], "right", SOFT);
  }
  pen.save();
  pen.beginPath();
  pen.rect(left, top, width, height);
  pen.clip();
  for (const { series, colour } of band.lines) {
    if (!series?.length) continue;
    const points = series.map(([d, value]) => /** @type {Point} */ ([xOf(d), yOf(value * band.factor)])), base = band.aboutZero ? yOf(0) : top + height;
    stroke(pen, points, colour, 1.75);
    pen.lineTo(points[points.length - 1][0], base);
    pen.lineTo(points[0][0], base);
    pen.fillStyle = colour + "16";
    pen.fill();
    const here = state.cursor === null ? null : valueAt(series, state.cursor);
    if (here && state.cursor !== null) disc(pen, [xOf(state.cursor), yOf(here[0] * band.factor)], 4, colour);
  }
  pen.restore();
}

listen(diagrams, {
  hover([x]) {
    state.cursor = Math.min(Math.max(distanceAtPixel(x), state.span[0]), state.span[1]);
    const drawing = state.alignment?.drawing;
    if (!drawing?.placed) return;
    const { x: east, y: north } = placeAt(drawing, state.cursor);
    state.hover = [east, north];
  },
  drag([dx]) {
    setSpan(distanceAtPixel(MARGIN.left - dx), state.span[1] - state.span[0]);
  },
  click([x]) {
    centreOn(distanceAtPixel(x));
  },
  zoom([x], factor) {
    const pivot = distanceAtPixel(x);
    setSpan(pivot - (pivot - state.span[0]) / factor, (state.span[1] - state.span[0]) / factor);
  },
});
