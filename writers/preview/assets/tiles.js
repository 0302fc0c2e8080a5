// Map tiles under the plan. Nothing is requested until the reader switches them on.

const TILE_PIXELS = 256;
const DEEPEST_ZOOM = 19;
const MAX_KEPT_TILES = 400;

/** Milliseconds for which the view must rest before tiles are requested, so that zooming does not fetch every level. */
const TILE_DELAY = 150;

const tiles = {
  isOn: false,
  timer: 0,
  /** @type {Map<string, HTMLImageElement>} by address */
  images: new Map(),
  /** @type {string[]} the addresses that the view lacks */
  wanted: [],
};

/** @param {number} z @param {number} x @param {number} y @returns {string} */
function tileAddress(z, x, y) {
  const count = 2 ** z;
  const column = ((x % count) + count) % count;
  return world.tiles.url.replaceAll("{z}", `${z}`).replaceAll("{x}", `${column}`).replaceAll("{y}", `${y}`);
}

/** Returns the level whose pixels are nearest to those of a view. @param {View} view @returns {number} */
function zoomLevelOf(view) {
  const level = Math.round(Math.log2((view.scale * EQUATOR) / TILE_PIXELS));
  return Math.min(Math.max(level, 0), DEEPEST_ZOOM);
}

/** Returns the tiles of a level in a view, with their edges in pixels. @param {View} view @param {number} z */
function tilesIn(view, z) {
  const size = (EQUATOR / 2 ** z) * view.scale;
  const [left, top] = pixelIn(view, [-EQUATOR / 2, EQUATOR / 2]);
  const { clientWidth: width, clientHeight: height } = view.canvas;
  const shown = [];
  for (let y = Math.max(Math.floor(-top / size), 0); top + y * size < height && y < 2 ** z; y++) {
    for (let x = Math.floor(-left / size); left + x * size < width; x++) {
      const edges = [left + x * size, top + y * size, left + (x + 1) * size, top + (y + 1) * size];
      shown.push({ address: tileAddress(z, x, y), edges: edges.map(Math.round) });
    }
  }
  return shown;
}

/** @param {CanvasRenderingContext2D} pen @param {View} view */
function drawTiles(pen, view) {
  const level = zoomLevelOf(view);
  for (let z = Math.max(level - 3, 0); z <= level; z++) { // coarser ones stand in for those that have not come
    for (const { address, edges: [left, top, right, bottom] } of tilesIn(view, z)) {
      const image = tiles.images.get(address);
      if (image?.complete && image.naturalWidth) pen.drawImage(image, left, top, right - left, bottom - top);
    }
  }
  const addresses = tilesIn(view, level).map((tile) => tile.address);
  const images = addresses.flatMap((address) => tiles.images.get(address) ?? []);
  byId("tile-fault").hidden = !images.some((image) => image.complete && !image.naturalWidth);
  want(addresses.filter((address) => !tiles.images.has(address)));
}

/** @param {string[]} addresses */
function want(addresses) {
  if (addresses.join() === tiles.wanted.join()) return;
  tiles.wanted = addresses;
  clearTimeout(tiles.timer);
  tiles.timer = window.setTimeout(requestTiles, TILE_DELAY);
}

function requestTiles() {
  for (const address of tiles.wanted) {
    const image = new Image();
    image.onload = refresh;
    image.onerror = refresh;
    image.src = address;
    tiles.images.set(address, image);
  }
  tiles.wanted = [];
  for (const address of [...tiles.images.keys()].slice(0, -MAX_KEPT_TILES)) tiles.images.delete(address);
}

function setUpTiles() {
  const { origin, credit, terms } = world.tiles;
  const button = byId("tiles");
  button.title = `Loads map tiles from ${origin}, which then learns where you look`;
  byId("tile-fault").textContent = `Some tiles did not come from ${origin}; --tiles names another server. `;
  byId("credit").append(terms ? link(credit, terms) : credit);
  button.onclick = () => {
    tiles.isOn = !tiles.isOn;
    tiles.images.clear(); // so that those which failed are tried again
    want([]);
    button.setAttribute("aria-checked", String(tiles.isOn));
    refresh();
  };
}
