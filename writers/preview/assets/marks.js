// Products, referents and changed stretches on the plan.

const PRODUCT = "#0b6bcb";
const REFERENT = "#6b3fb0";

/** @type {Record<string, string>} */
const CHANGE_COLOURS = {
  moved: "#ffc400", restationed: "#7fc8ff", extended: "#6fdc8c", added: "#6fdc8c",
  shortened: "#ff9a9a", removed: "#ff9a9a",
};

/** @param {Drawing} drawing @param {Mark} mark @returns {Point} */
const pointOfMark = ({ origin }, { point }) => [origin[0] + point[0], origin[1] + point[1]];

/** @param {Drawing} drawing @param {Mark} mark @returns {string} */
function markText(drawing, { name, type, distance }) {
  return [name, type, labelOf(drawing, stationAt(drawing, distance), 1)].filter(Boolean).join(" · ");
}

/** Returns the product or referent under a pixel. @param {Drawing} drawing @param {Point} at @returns {?Mark} */
function markAt(drawing, at) {
  const pixel = pixelsIn(view);
  const all = [...drawing.products.shown, ...drawing.referents.shown];
  return nearestOf(all, (mark) => pixel(pointOfMark(drawing, mark)), at, 9);
}

/** Products are squares, and referents diamonds. @param {CanvasRenderingContext2D} pen @param {Drawing} drawing */
function drawMarks(pen, drawing) {
  const pixel = pixelsIn(view);
  const kinds = [
    { marks: drawing.referents.shown, colour: REFERENT, turn: Math.PI / 4 },
    { marks: drawing.products.shown, colour: PRODUCT, turn: 0 },
  ];
  for (const { marks, colour, turn } of kinds) {
    /** @type {Point} */
    let last = [Infinity, Infinity];
    for (const mark of marks) {
      const at = pixel(pointOfMark(drawing, mark));
      const isCrowded = pixelsApart(at, last) < 12; // so small that sleepers leave the line visible
      const half = isCrowded ? 1.5 : 4;
      last = at;
      pen.save();
      pen.translate(...at);
      pen.rotate(turn);
      pen.fillStyle = "#fff";
      if (!isCrowded) pen.fillRect(-half - 1, -half - 1, 2 * half + 2, 2 * half + 2);
      pen.fillStyle = colour;
      pen.fillRect(-half, -half, 2 * half, 2 * half);
      pen.restore();
    }
  }
}

/** Names the mark under the pointer. @param {CanvasRenderingContext2D} pen @param {Drawing} drawing */
function drawMarkName(pen, drawing) {
  if (!state.mark) return;
  const text = markText(drawing, state.mark);
  const [x, y] = pixelIn(view, pointOfMark(drawing, state.mark));
  const width = pen.measureText(text).width + 12;
  const left = Math.max(Math.min(x - width / 2, plan.clientWidth - width), 0);
  pen.fillStyle = INK;
  pen.fillRect(left, y - 32, width, 20);
  write(pen, text, [left + 6, y - 22], "left", "#fff");
}

/** Draws each changed stretch as a broad band. @param {CanvasRenderingContext2D} pen */
function drawChangeBands(pen) {
  const pixel = pixelsIn(view);
  for (const { alignment, drawing } of neighbours) {
    if (!alignment.change) continue;
    const points = pathOf(drawing).vertices.map(({ x, y }) => pixel([x, y]));
    stroke(pen, points, CHANGE_COLOURS[alignment.change.kind], alignment === state.alignment ? 20 : 14);
  }
}
