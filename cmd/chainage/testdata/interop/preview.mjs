// Uses a preview page as a person would, and fails if it does not respond as it should.
// The arguments are the page and the hostile name of an unplaced alignment on it.
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const [path, hostile] = process.argv.slice(2), url = pathToFileURL(path).href;
const browser = await chromium.launch({ executablePath: "/usr/bin/chromium" });
try {
  const page = await browser.newPage({ viewport: { width: 1440, height: 860 }, offline: true });
  /** @type {string[]} */
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("dialog", (dialog) => faults.push(dialog.message()));
  page.on("request", (request) => request.url() === url || faults.push(request.url()));
  await page.goto(url);

  /** @param {string} selector @returns {Promise<string>} */
  const textOf = async (selector) => {
    await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
    return (await page.textContent(selector)) ?? "";
  };
  /** @param {string} selector @returns {Promise<string>} */
  const pictureOf = (selector) => page.$eval(selector, (canvas) => /** @type {HTMLCanvasElement} */ (canvas).toDataURL());

  assert.match(await textOf("#totals"), /^4 files · 4 alignments/);
  await page.click("#list .alignment >> text=Valley line, track 1");
  assert.match(await textOf("#legend"), /clothoid/);

  // The cursor in the diagrams moves that in the plan. Station 12+500 lies in a left-hand arc with 110 mm of cant.
  const plan = await pictureOf("#plan"), box = await page.locator("#diagrams").boundingBox();
  assert(box);
  for (let x = box.width / 8; !/Station12\+5/.test(await textOf("#readout")); x += 20) {
    assert(x < box.width, "the cursor never reaches station 12+500");
    await page.mouse.move(box.x + x, box.y + box.height / 2);
  }
  assert.match(await textOf("#readout"), /Radius650 m left.*Cant110 mm/);
  assert.notEqual(await pictureOf("#plan"), plan);

  const scale = await textOf("#scale-text");
  await page.click("#zoom-in");
  await page.click("#zoom-in");
  assert.notEqual(await textOf("#scale-text"), scale);

  await page.fill("#search", "unplaced");
  assert.equal(await page.locator("#list .alignment").count(), 1);
  await page.click("#list .alignment");
  assert.equal(await textOf("#name"), hostile);
  assert.match(await textOf("#notice"), /^Unplaced/);
  assert.equal(await page.locator("img").count(), 0);

  await page.fill("#search", "failed");
  await page.click("#list .file");
  assert.match(await textOf("#notice"), /broken\.ifc/);
  assert.deepEqual(faults, []);
} finally {
  await browser.close();
}
