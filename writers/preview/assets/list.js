// The list of files and alignments, with its search and filters.

/** The most rows that the list shows at once. */
const MAX_ROWS = 4000;

const search = /** @type {HTMLInputElement} */ (byId("search"));

/** The status to show only, "warning" or "changed" for the files that have any, or "" for all. */
let filter = "";

/** @type {Map<Source | Alignment, HTMLElement>} */
const rows = new Map();

/**
 * Makes an element. Strings become text, never markup.
 * @param {string} tag @param {string} className @param {...(string | Node)} children @returns {HTMLElement}
 */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/** @param {Source} source @param {string} wanted @returns {boolean} */
function passes(source, wanted) {
  if (wanted === "warning") return [source, ...source.alignments].some((part) => part.findings.problems > 0);
  if (wanted === "changed") return source.alignments.some((a) => a.change);
  return !wanted || source.status === wanted;
}

/** @param {Findings} findings @returns {Node[]} */
const problemTag = ({ problems }) => (problems ? [element("span", "tag warning", `${problems} ⚠︎`)] : []);

function drawList() {
  const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
  /** @param {Findings} findings @returns {string} */
  const codes = (findings) => findings.shown.map((f) => f.code).join(" ");
  /** @param {string} text @returns {boolean} */
  const matches = (text) => words.every((word) => text.toLowerCase().includes(word));
  /** @param {Source} source @param {?Alignment} alignment @param {string} label @param {Node[]} before @param {Node[]} after */
  const add = (source, alignment, label, before, after) => {
    const row = element("button", alignment ? "alignment" : "file", ...before, element("span", "label", label), ...after);
    row.title = label;
    row.onclick = () => choose(source, alignment ?? source.alignments[0] ?? null, true);
    rows.set(alignment ?? source, row);
  };
  rows.clear();
  let omitted = 0;
  for (const source of sources.filter((s) => passes(s, filter))) {
    const about = `${source.source} ${source.status} ${codes(source.findings)}`;
    const alignments = source.alignments.filter((a) =>
      matches(`${about} ${nameOf(a)} ${a.crs} ${a.change?.kind ?? ""} ${codes(a.findings)}`));
    if (!alignments.length && !matches(about)) continue;
    if (rows.size >= MAX_ROWS) {
      omitted++;
      continue;
    }
    const status = source.status === "converted" ? [] : [element("span", `tag ${source.status}`, source.status)];
    add(source, null, source.source, [element("span", `dot ${source.status}`)], [...problemTag(source.findings), ...status]);
    for (const a of alignments) {
      const tags = a.change ? [element("span", "tag changed", a.change.kind)] : problemTag(a.findings);
      add(source, a, nameOf(a), [], [...tags, element("span", "size", lengthText(a.length))]);
    }
  }
  const note = omitted ? `${omitted} more files; search to narrow the list.` : rows.size ? "" : "Nothing matches.";
  byId("list").replaceChildren(...rows.values(), ...(note ? [element("p", "", note)] : []));
  markChosen();
}

function markChosen() {
  byId("list").querySelector("[aria-current]")?.removeAttribute("aria-current");
  const chosen = state.alignment ?? state.source, row = chosen && rows.get(chosen);
  row?.setAttribute("aria-current", "true");
  if (!row) return;
  const list = byId("list"); // it alone scrolls, since on a phone the page would too
  const { top, bottom } = row.getBoundingClientRect();
  const room = list.getBoundingClientRect();
  list.scrollTop += Math.min(top - room.top, 0) + Math.max(bottom - room.bottom, 0);
}

function drawFilters() {
  const all = ["converted", "unplaced", "partial", "empty", "failed", "changed", "warning"];
  byId("filters").replaceChildren(...all.flatMap((wanted) => {
    const count = sources.filter((source) => passes(source, wanted)).length;
    const button = element("button", "", element("span", `dot ${wanted}`), `${count} ${wanted === "warning" ? "with warnings" : wanted}`);
    button.setAttribute("aria-pressed", String(filter === wanted));
    button.onclick = () => {
      filter = filter === wanted ? "" : wanted;
      drawFilters();
      drawList();
    };
    return count ? [button] : [];
  }));
}

search.oninput = drawList;
