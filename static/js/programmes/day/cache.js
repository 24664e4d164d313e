// The screening day's service worker. It keeps the page and its scripts, and no answer of the API.

const CACHE = "lubdub-day";
// A signal that is there but carries nothing must not hold the page up.
const PATIENCE_MS = 4000;
// After one failure, the page's other parts come straight from the cache.
const GIVE_UP_MS = 15000;
const IMPORTED = /(?:from|import|new URL\()\s*"([^"]+\.js)"/g;
let failedAt = 0;

/** Fetches each address and whatever its scripts import, and stores them only if all arrive. */
async function keep(addresses) {
  const found = new Map();
  async function follow(url) {
    if (found.has(url)) return;
    found.set(url, null);
    const response = await fetch(url, { redirect: "error" });
    if (!response.ok) throw new Error(`${response.status}`);
    // Read now, since an unread answer holds one of the browser's few connections.
    const body = await response.blob();
    found.set(url, new Response(body, response));
    const source = url.endsWith(".js") ? await body.text() : "";
    await Promise.all(
      [...source.matchAll(IMPORTED)].map((match) => follow(new URL(match[1], url).href)),
    );
  }
  await Promise.all(addresses.map(follow));
  const cache = await caches.open(CACHE);
  await Promise.all([...found].map(([url, response]) => cache.put(url, response)));
}

const kept = (request) => caches.match(request, { cacheName: CACHE, ignoreVary: true });

async function answer(request) {
  const copy = await kept(request);
  if (!copy) return fetch(request);
  if (Date.now() - failedAt < GIVE_UP_MS) return copy;
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS));
  const response = await Promise.race([fetch(request).catch(() => null), late]);
  if (response && response.status < 500) return response;
  failedAt = Date.now();
  return copy;
}

addEventListener("install", () => skipWaiting());
addEventListener("activate", (event) => event.waitUntil(clients.claim()));

addEventListener("message", (event) => {
  const report = async () => event.ports[0].postMessage(Boolean(await kept(event.data[0])));
  event.waitUntil(keep(event.data).then(report, report));
});

addEventListener("fetch", (event) => {
  const { method, url } = event.request;
  if (method === "GET" && !new URL(url).pathname.startsWith("/api/"))
    event.respondWith(answer(event.request));
});
