// The overview: every placed line among the countries, and the candidates of an unplaced file.

const CANDIDATE = "#b26a00";

/** @type {View} */
const globe = { canvas: byId("overview"), x: 0, y: 0, scale: 1 };

/** The scale at which the overview opens on one place, and its greatest, beyond which the outlines mislead. */
const COUNTRY_SCALE = 1 / 7000;
const CLOSEST_SCALE = 1 / 300;

/** @param {Drawing} drawing @returns {Point} */
function startOf(drawing) {
  const { x, y } = placeAt(drawing, 0);
  return [x, y];
}

const placedLines = sources.flatMap((source) => source.alignments.flatMap((alignment) => {
  const drawing = alignment.drawing;
  return drawing?.placed ? [{ source, alignment, point: startOf(drawing) }] : [];
}));

/** @returns {Candidate[]} */
const candidates = () => adviceNow()?.candidates ?? [];

/** @param {Point[]} points */
const frameOverview = (points) => frame(globe, points, [120, 70], COUNTRY_SCALE);

function showEverything() {
  const points = [...placedLines.map((line) => line.point), ...candidates().map((c) => toMercator(c.place))];
  frameOverview(points.length ? points : [toMercator([-150, -40]), toMercator([150, 65])]);
}

function showChosen() {
  const drawing = state.alignment?.drawing;
  if (drawing?.placed) frameOverview(cornersOf(drawing));
  else if (candidates().length) frameOverview(candidates().map((c) => toMercator(c.place)));
  else showEverything();
}

function drawOverview() {
  const { pen } = begin(globe.canvas);
  const pixel = pixelsIn(globe);
  const drawing = state.alignment?.drawing;
  drawLand(pen, globe);
  for (const { point } of placedLines) disc(pen, pixel(point), 4, drawing?.placed ? "#34465e" : "#9aa5b3");
  if (drawing?.placed) {
    stroke(pen, pathOf(drawing).vertices.map(({ x, y }) => pixel([x, y])), CURSOR, 3);
    disc(pen, pixel(startOf(drawing)), 12, CURSOR + "38");
    disc(pen, pixel(startOf(drawing)), 5.5, CURSOR);
  }
  for (const [i, candidate] of [...candidates().entries()].reverse()) {
    const at = pixel(toMercator(candidate.place));
    disc(pen, at, 10, i === state.candidate ? CURSOR : CANDIDATE);
    write(pen, `${i + 1}`, at, "center", "#fff");
  }
}

listen(globe.canvas, {
  hover(at) {
    state.hover = pointIn(globe, at);
  },
  drag: (by) => pan(globe, by),
  click(at) {
    const candidate = nearestOf(candidates(), (c) => pixelIn(globe, toMercator(c.place)), at, 14);
    const line = nearestOf(placedLines, ({ point }) => pixelIn(globe, point), at, 12);
    if (candidate) chooseCandidate(candidates().indexOf(candidate));
    else if (line) choose(line.source, line.alignment, true);
  },
  zoom: (at, factor) => zoom(globe, at, factor, CLOSEST_SCALE),
});
