// Choosing an alignment, and the texts around the drawings.

let refreshing = false;

/** Draws the views again before the next frame. */
function refresh() {
  if (refreshing) return;
  refreshing = true;
  requestAnimationFrame(() => {
    refreshing = false;
    drawViews();
  });
}

function drawViews() {
  drawReadout();
  drawPosition();
  drawPlan();
  drawOverview();
  drawDiagrams();
}

/** @param {string} id @param {[string, string][]} facts */
function setFacts(id, facts) {
  byId(id).replaceChildren(...facts.map(([name, value]) => element("div", "", element("dt", "", name), element("dd", "", value))));
}

function drawReadout() {
  const drawing = state.alignment?.drawing, at = state.cursor;
  if (!drawing || at === null) return setFacts("readout", []);
  const height = valueAt(drawing.height, at), curvature = valueAt(drawing.curvature, at)?.[0] ?? 0;
  const left = valueAt(drawing.cant[0], at), right = valueAt(drawing.cant[1], at);
  setFacts("readout", [
    ["Station", labelOf(drawing, stationAt(drawing, at), 1)],
    ["Distance", `${at.toFixed(1)} m`],
    ["Segment", placeAt(drawing, at).kind.replace("_", " ")],
    ["Radius", !drawing.curvature ? "unknown" : Math.abs(curvature) < 1e-7 ? "straight" : `${Math.abs(1 / curvature).toFixed(0)} m ${curvature > 0 ? "left" : "right"}`],
    ["Height", height ? `${height[0].toFixed(2)} m` : "–"],
    ["Gradient", height ? `${(height[1] * 1000).toFixed(0)} ‰` : "–"],
    ["Cant", left && right ? `${Math.round((right[0] - left[0]) * 1000)} mm` : "–"],
  ]);
}

/** Puts the cursor at a distance, and brings it into both views. @param {number} distance */
function centreOn(distance) {
  const alignment = state.alignment;
  if (!alignment?.drawing) return;
  state.cursor = Math.min(Math.max(distance, 0), alignment.length);
  ({ x: view.x, y: view.y } = placeAt(alignment.drawing, state.cursor));
  if (alignment.drawing.placed) state.pin = [view.x, view.y];
  const [from, to] = state.span;
  if (state.cursor < from || state.cursor > to) setSpan(state.cursor - (to - from) / 2, to - from);
  refresh();
}

/** @param {Source} source @param {?Alignment} alignment */
function drawFindings(source, alignment) {
  const groups = [...(alignment ? [alignment.findings] : []), source.findings], drawing = alignment?.drawing;
  const total = groups.reduce((sum, group) => sum + group.total, 0);
  const items = groups.flatMap((group) => group.shown.map(({ code, severity, message, distance }) => {
    const hasPlace = drawing && distance !== null && group !== source.findings;
    const where = hasPlace ? labelOf(drawing, stationAt(drawing, distance), 1) : group === source.findings ? "file" : "";
    const top = element("span", "top", element("span", `tag ${severity}`, severity), element("b", "", code), element("span", "where", where));
    const item = element(hasPlace ? "button" : "div", "", top, message);
    if (hasPlace) item.onclick = () => centreOn(distance);
    return item;
  }));
  const note = total > items.length ? `${total - items.length} more are in report.json.` : total || source.error ? "" : "None. The layouts close.";
  byId("findings-part").hidden = !total && (!alignment || Boolean(alignment.change));
  byId("findings-title").textContent = total ? `Findings (${total})` : "Findings";
  byId("findings").replaceChildren(...items, ...(note ? [element("p", "", note)] : []));
}

/** Returns the tone and the text of what must be said over the plan. @param {Source} source @param {?Alignment} alignment @returns {[string, string]} */
function noticeFor(source, alignment) {
  if (!alignment) return [source.status, source.error || "This file has no alignment with geometry."];
  if (!alignment.drawing) return ["empty", "Not drawn: the page has reached its cap of 24 MB of lines. Preview fewer files to see this one."];
  if (source.stale) return ["partial", `Stale: these are the last good rows. The file is now ${source.status}.`];
  if (alignment.unplaced) return ["unplaced", "Unplaced: shown in the file’s own coordinates, not on the map."];
  if (alignment.map && !alignment.drawing.placed) return ["empty", "This line cannot be shown on a web map."];
  return ["partial", source.error];
}

/** @param {Source} source @param {?Alignment} alignment @param {boolean} moveView */
function choose(source, alignment, moveView) {
  const drawing = alignment?.drawing, [tone, notice] = noticeFor(source, alignment);
  Object.assign(state, { source, alignment, cursor: 0, span: [0, alignment?.length ?? 1], mark: null, candidate: 0 });
  const [likeliest] = candidates();
  state.pin = likeliest ? toMercator(likeliest.place) : null;
  if (drawing?.placed) state.pin = startOf(drawing);
  byId("where").textContent = whereText(source, alignment);
  document.body.classList.toggle("nowhere", !drawing?.placed);
  byId("name").textContent = alignment ? nameOf(alignment) : source.source;
  byId("path").textContent = [alignment ? `${source.source} · #${alignment.entity}` : source.status, source.schema].filter(Boolean).join(" · ");
  setFacts("facts", !alignment ? [] : [
    ["Length", `${alignment.length.toFixed(3)} m`],
    ["Stations", stationsText(alignment, drawing?.foot ? 2 : 3)],
    alignment.change ? ["Change", alignment.change.kind] : ["Source CRS", alignment.crs || "none"],
    ["Output", alignment.unplaced ? "unplaced" : (alignment.map || "local") + (alignment.accuracy ? ` ± ${alignment.accuracy} m` : "")],
  ]);
  Object.assign(byId("notice"), { className: tone, textContent: notice, hidden: !notice });
  drawLegend(source, drawing ?? null);
  drawAdvice();
  drawChanges(source);
  drawFindings(source, alignment);
  gatherNeighbours();
  if (drawing && moveView) fit([drawing]);
  if (moveView) showChosen();
  markChosen();
  drawViews();
}

function start() {
  const entries = sources.flatMap((source) => source.alignments);
  const alignments = entries.filter((a) => !a.change);
  const changes = entries.length - alignments.length;
  const totals = [counted(sources.length, "file")];
  if (alignments.length || !changes) {
    totals.push(counted(alignments.length, "alignment"), lengthText(alignments.reduce((sum, a) => sum + a.length, 0)));
  }
  if (changes) totals.push(counted(changes, "change"));
  byId("totals").textContent = totals.join(" · ");
  /** @type {Record<string, () => void>} */
  const actions = {
    "zoom-in": () => zoomPlan(middleOf(view), 2),
    "zoom-out": () => zoomPlan(middleOf(view), 0.5),
    fit() {
      fit(state.alignment?.drawing ? [state.alignment.drawing] : []);
      setSpan(0, Infinity);
    },
    "fit-all": () => fit(neighbours.map((other) => other.drawing)),
    "overview-in": () => zoom(globe, middleOf(globe), 2, CLOSEST_SCALE),
    "overview-out": () => zoom(globe, middleOf(globe), 0.5, CLOSEST_SCALE),
    "overview-all": showEverything,
  };
  for (const [id, action] of Object.entries(actions)) {
    byId(id).onclick = () => {
      action();
      refresh();
    };
  }
  addEventListener("resize", refresh);
  setUpTiles();
  drawFilters();
  drawList();
  const first = sources.find((s) => passes(s, "changed")) ?? sources.find((s) => s.status === "converted") ??
    sources.find((s) => s.alignments.length) ?? sources[0];
  if (first) choose(first, first.alignments[0] ?? null, true);
}

start();
