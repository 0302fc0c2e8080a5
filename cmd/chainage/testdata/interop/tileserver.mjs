// Serves map tiles on the loopback interface. Each shows its numbers and its edges, on a colour that tells it apart.
import { once } from "node:events";
import { createServer } from "node:http";

/** @param {number} x @param {number} y @returns {number[]} red, green and blue */
export const colourOf = (x, y) => [200 + (x % 8) * 7, 200 + (y % 8) * 7, 215];

/** Starts a server. Its requests hold the paths that were asked for. */
export async function serveTiles() {
  /** @type {string[]} */
  const requests = [];
  const server = createServer((request, response) => {
    const path = request.url ?? "";
    const [z, x, y] = path.slice(1).split("/").map(Number);
    requests.push(path);
    response.setHeader("Content-Type", "image/svg+xml");
    response.end(`<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256">
      <rect width="256" height="256" fill="rgb(${colourOf(x, y)})" stroke="#667"/>
      <text x="8" y="18" font-size="12" font-family="sans-serif" fill="#667">${z}/${x}/${y}</text></svg>`);
  });
  server.listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  return { origin: `http://127.0.0.1:${port}`, requests, server };
}
