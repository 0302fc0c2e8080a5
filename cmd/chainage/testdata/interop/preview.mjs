// Uses a preview page as a person would, and fails if it does not respond as it should.
// It converts the folder "in" itself, since the page must name its tile server. The arguments are the hostile name of
// an unplaced alignment, the output CRS, and the longitude and latitude of station 12+500 of the valley line.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { colourOf, serveTiles } from "./tileserver.mjs";

const [hostile, crs] = process.argv.slice(2);
const known = process.argv.slice(4).map(Number);
const url = pathToFileURL("out/preview.html").href;
const tileServer = await serveTiles();

/** @param {...string} more flags */
function convert(...more) {
  const tiles = `${tileServer.origin}/{z}/{x}/{y}#Tiles <b>by us</b>`;
  const flags = ["-o", "out", "-f", "html", "--output-crs", crs, "--tiles", tiles, "--cache", "cache", ...more];
  const { status, stderr } = spawnSync("chainage", ["convert", "in", ...flags], { encoding: "utf8" });
  assert.equal(status, 3, stderr);
}

/** Returns a place's column and row among the tiles of a level. @param {number[]} place @param {number} z */
function tileOf([lon, lat], z) {
  const phi = (lat * Math.PI) / 180;
  return [((lon + 180) / 360) * 2 ** z, ((1 - Math.log(Math.tan(phi) + 1 / Math.cos(phi)) / Math.PI) / 2) * 2 ** z];
}

const args = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"];
const browser = await chromium.launch({ executablePath: "/usr/bin/chromium", args });
try {
  convert();
  const page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
  /** @type {string[]} */
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("dialog", (dialog) => faults.push(dialog.message()));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  await page.route(({ href, origin }) => href !== url && origin !== tileServer.origin, (route) => {
    faults.push(route.request().url());
    return route.abort();
  });
  await page.goto(url);

  /** @param {string} selector @returns {Promise<string>} */
  const textOf = async (selector) => {
    await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
    return (await page.textContent(selector)) ?? "";
  };
  /** @param {string} selector @returns {Promise<string>} */
  const pictureOf = (selector) => page.$eval(selector, (canvas) => /** @type {HTMLCanvasElement} */ (canvas).toDataURL());

  assert.match(await textOf("#totals"), /^5 files · 5 alignments/);
  await page.click("#list .alignment >> text=Valley line, track 1");
  assert.match(await textOf("#legend"), /clothoid.*3 products2 referents/);
  assert.equal(await textOf("#where"), "In Switzerland");

  // The cursor in the diagrams moves that in the plan. Station 12+500 lies in a left-hand arc with 110 mm of cant.
  const plan = await pictureOf("#plan"), box = await page.locator("#diagrams").boundingBox();
  assert(box);
  for (let x = box.width / 8; !/Station12\+5/.test(await textOf("#readout")); x += 20) {
    assert(x < box.width, "the cursor never reaches station 12+500");
    await page.mouse.move(box.x + x, box.y + box.height / 2);
  }
  assert.match(await textOf("#readout"), /Radius650 m left.*Cant110 mm/);
  assert.notEqual(await pictureOf("#plan"), plan);

  /** Returns the pixel of the plan at which a station is drawn, and points at it. @param {number} distance */
  const pointAt = async (distance) => {
    /** @type {number[]} */
    const pixel = await page.evaluate(`{
      const { x, y } = placeAt(state.alignment.drawing, ${distance});
      pixelIn(view, [x, y]);
    }`);
    await page.hover("#plan", { position: { x: pixel[0], y: pixel[1] } });
    return pixel;
  };
  /** @param {?string} text @returns {number[]} */
  const degreesIn = (text) => (text?.match(/\d+\.\d{6}/g) ?? []).map(Number);
  /** @param {number[]} place */
  const assertKnown = ([lon, lat]) => {
    assert(Math.hypot(lon - known[0], lat - known[1]) < 2e-5, `${lon}, ${lat} is not within 2 m of ${known}`);
  };
  await pointAt(500);
  for (let i = 0; i < 2; i++) await page.mouse.wheel(0, -350);
  await textOf("#lonlat");
  const [knownX, knownY] = await pointAt(500);
  assertKnown(degreesIn(await textOf("#lonlat")));
  await page.mouse.down();
  await page.mouse.up();
  await page.hover("#osm");
  assertKnown(degreesIn(await textOf("#lonlat")));
  const link = await page.getAttribute("#osm", "href");
  assert.match(link ?? "", /^https:\/\/www\.openstreetmap\.org\/\?mlat=/);
  assertKnown(degreesIn(link).slice(0, 2).reverse());

  await page.waitForTimeout(400);
  assert.equal(tileServer.requests.length, 0, "tiles were requested before the switch");
  assert(await page.isHidden("#credit"));
  await page.click("#tiles");
  const haveCome = "tiles.images.size && [...tiles.images.values()].every((image) => image.complete)";
  for (let tries = 0; !(await page.evaluate(haveCome)); tries++) {
    assert(tries < 200, "the tiles never come");
    await page.waitForTimeout(50);
  }
  assert.match(await textOf("#credit"), /Tiles <b>by us<\/b>$/);
  const z = Number(tileServer.requests[0].split("/")[1]);
  const [column, row] = tileOf(known, z);
  assert(tileServer.requests.includes(`/${z}/${Math.floor(column)}/${Math.floor(row)}`), `${tileServer.requests}`);
  assert(tileServer.requests.length <= 24, "more tiles were requested than the plan shows");

  // Four tiles meet where the formula for tiles says, measured from the known station: each has its own colour.
  const size = Number(await page.evaluate(`view.scale * EQUATOR / 2 ** ${z}`));
  const corner = [Math.round(column), Math.floor(row)];
  const picture = (await page.locator("#plan").screenshot()).toString("base64");
  for (const [dx, dy] of [[-1, -1], [0, -1], [-1, 0], [0, 0]]) {
    const x = knownX + (corner[0] - column) * size + (dx ? -4 : 4);
    const y = knownY + (corner[1] - row) * size + (dy ? -4 : 4);
    const colour = await page.evaluate(async ({ picture, x, y }) => {
      const bytes = Uint8Array.from(atob(picture), (c) => c.charCodeAt(0));
      const pen = new OffscreenCanvas(1, 1).getContext("2d");
      pen?.drawImage(await createImageBitmap(new Blob([bytes])), -Math.round(x), -Math.round(y));
      return [...(pen?.getImageData(0, 0, 1, 1).data ?? [])].slice(0, 3);
    }, { picture, x, y });
    assert.deepEqual(colour, colourOf(corner[0] + dx, corner[1] + dy), `at ${x}, ${y}`);
  }
  await page.click("#tiles");
  const requested = tileServer.requests.length;

  const scale = await textOf("#scale-text");
  await page.click("#zoom-in");
  await page.click("#zoom-in");
  assert.notEqual(await textOf("#scale-text"), scale);

  await page.fill("#search", "nowhere");
  assert.equal(await page.locator("#list .alignment").count(), 1);
  await page.click("#list .alignment");
  assert.equal(await textOf("#name"), hostile);
  assert.match(await textOf("#notice"), /^Unplaced/);
  assert.equal(await page.locator("img").count(), 0);

  assert(await page.isHidden("#tiles"));

  // A neighbour speaks for the ring road's own zone, and the command that the page gives for it works in a shell.
  assert.match(await textOf(".candidate b"), /^EPSG:25832 /);
  assert.match(await textOf("#lonlat"), /^Candidate 1: lon 9\.74/);
  const trial = spawnSync("sh", ["-c", await textOf(".candidate code")], { encoding: "utf8" });
  assert.equal(trial.status, 0, trial.stderr);
  const { summary } = JSON.parse(readFileSync("crs-trial/report.json", "utf8"));
  assert.deepEqual([summary.files, summary.converted], [1, 1]);

  await page.fill("#search", "depot");
  await page.click("#list .file");
  assert.match(await textOf("#advice"), /local.*depot\.wld3/);
  assert(await page.isHidden("#osm"));

  await page.fill("#search", "failed");
  await page.click("#list .file");
  assert.match(await textOf("#notice"), /broken\.ifc/);
  await page.waitForTimeout(400);
  assert.equal(tileServer.requests.length, requested, "tiles were requested after the switch went off");

  const valley = "in/rail/valley-line.ifc";
  writeFileSync(valley, readFileSync(valley, "utf8").replaceAll("650.", "655."));
  convert("--changes", "--overwrite");
  await page.setViewportSize({ width: 390, height: 844 });
  await page.reload();
  assert.match(await textOf("#totals"), /5 alignments.* changes$/);
  assert.match(await textOf("#legend"), /moved/);
  await page.click("#changes button >> text=0.82 m");
  assert.match(await textOf("#facts"), /Changemoved/);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 390);
  assert.deepEqual(faults, []);
} finally {
  await browser.close();
  tileServer.server.close();
}
