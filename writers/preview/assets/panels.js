// The texts that say where a line is, how to place one that is nowhere, and what has changed.

/** @param {string} text @param {string} address @returns {HTMLElement} */
function link(text, address) {
  return Object.assign(element("a", "", text), { href: address, target: "_blank", rel: "noreferrer" });
}

/** Shows the place under the pointer, or else the pinned one, to which the link leads. */
function drawPosition() {
  const point = state.hover ?? state.pin;
  const anchor = /** @type {HTMLAnchorElement} */ (byId("osm"));
  const [lon, lat] = toDegrees(point ?? [0, 0]);
  const isCandidate = !state.hover && candidates().length > 0;
  const prefix = isCandidate ? `Candidate ${state.candidate + 1}: ` : "";
  byId("lonlat").textContent = point ? `${prefix}lon ${lon.toFixed(6)}, lat ${lat.toFixed(6)}` : "No place on the map";
  anchor.textContent = `Open ${candidates().length ? "it" : "the pin"} in OpenStreetMap`;
  anchor.hidden = !state.pin;
  if (state.pin) anchor.href = linkTo(toDegrees(state.pin), state.alignment?.drawing?.placed ? zoomLevelOf(view) : 15);
}

/** @param {Source} source @param {?Alignment} alignment @returns {string} */
function whereText(source, alignment) {
  if (alignment?.drawing?.placed) return source.countries ? `In ${source.countries.join(", ")}` : "On the map";
  const others = placedLines.length ? "; the dots are other lines" : "";
  return candidates().length ? "Not on the map: where it could be" : `Not on the map${others}`;
}

/** @param {string} command @returns {HTMLElement} */
function commandBox(command) {
  const words = command.split(/( )/).map((word) => (word === " " ? word : element("span", "", word)));
  const code = element("code", "", ...words); // a line then breaks between words, and not after a flag's dashes
  const copy = element("button", "copy", "Copy");
  copy.onclick = async () => {
    getSelection()?.selectAllChildren(code);
    const isCopied = await navigator.clipboard?.writeText(command).then(() => true, () => false);
    copy.textContent = isCopied ? "Copied" : "Selected";
  };
  return element("div", "command", copy, code);
}

/** @param {number} index */
function chooseCandidate(index) {
  state.candidate = index;
  state.pin = toMercator(candidates()[index].place);
  drawAdvice();
  byId("advice").querySelector("[aria-current=true]")?.scrollIntoView({ block: "nearest" });
  refresh();
}

/** @param {Candidate} candidate @param {number} index @returns {HTMLElement} */
function candidateItem({ title, place, evidence, command }, index) {
  const heading = element("button", "top", element("span", "number", `${index + 1}`), element("b", "", title));
  heading.onclick = () => chooseCandidate(index);
  const spot = link(`lon ${place[0].toFixed(4)}, lat ${place[1].toFixed(4)}`, linkTo(place, 15));
  const item = element("div", "candidate", heading, element("p", "", spot, ` · ${evidence}`), commandBox(command));
  item.setAttribute("aria-current", String(index === state.candidate));
  return item;
}

function drawAdvice() {
  const advice = adviceNow();
  byId("advice-part").hidden = !advice;
  if (!advice) return byId("advice").replaceChildren();
  const command = advice.command ? [commandBox(advice.command)] : [];
  const first = element("div", "", advice.text || (state.source?.reason ?? ""), ...command);
  byId("advice").replaceChildren(first, ...candidates().map(candidateItem));
}

/** @param {Source} source */
function drawChanges(source) {
  const items = source.alignments.flatMap((stretch) => {
    if (!stretch.change) return [];
    const top = element("span", "top", swatch("band", CHANGE_COLOURS[stretch.change.kind]), nameOf(stretch));
    const item = element("button", "", top, stretch.change.message);
    item.setAttribute("aria-current", String(stretch === state.alignment));
    item.onclick = () => choose(source, stretch, true);
    return [item];
  });
  byId("changes-part").hidden = !items.length;
  byId("changes-title").textContent = `Changes in this file (${items.length})`;
  byId("changes").replaceChildren(...items);
}

/** @param {Alignment} alignment @param {number} decimals @returns {string} */
function stationsText({ drawing, length }, decimals) {
  if (!drawing) return "–";
  return [0, length].map((distance) => labelOf(drawing, stationAt(drawing, distance), decimals)).join(" to ");
}

/** @param {string} shape @param {string} colour @returns {HTMLElement} */
function swatch(shape, colour) {
  const made = element("i", shape);
  made.style.background = colour;
  return made;
}

/** @param {Source} source @param {?Drawing} drawing */
function drawLegend(source, drawing) {
  /** @type {HTMLElement[]} */
  const keys = [];
  /** @param {string} shape @param {string} colour @param {string} text */
  const add = (shape, colour, text) => keys.push(element("span", "", swatch(shape, colour), text));
  /** @param {string} shape @param {string} colour @param {string} noun @param {Marks} [marks] */
  const addMarks = (shape, colour, noun, marks) => {
    if (!marks?.total) return;
    const share = marks.shown.length < marks.total ? `${marks.shown.length} of ` : "";
    add(shape, colour, share + counted(marks.total, noun));
  };
  const segments = state.alignment?.change ? [] : (drawing?.segments ?? []);
  for (const kind of new Set(segments.map((s) => s.kind))) {
    add("line", KIND_COLOURS[kind] ?? SOFT, kind.replace("_", " "));
  }
  addMarks("square", PRODUCT, "product", drawing?.products);
  addMarks("diamond", REFERENT, "referent", drawing?.referents);
  for (const kind of new Set(source.alignments.flatMap((a) => a.change?.kind ?? []))) {
    add("band", CHANGE_COLOURS[kind], kind);
  }
  byId("legend").replaceChildren(...keys);
}
