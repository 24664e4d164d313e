// A service worker that sends a day once its page is closed, in browsers with Background Sync.
// It is apart from cache.js, which must also run where a service worker cannot be a module.

import { sendEntries } from "./sending.js";
import { unsentEntries } from "./storage.js";

async function sendAll() {
  const entries = await unsentEntries();
  for (const account of new Set(entries.map((entry) => entry.account))) {
    const link = await sendEntries(entries.filter((entry) => entry.account === account));
    // The browser then tries again later.
    if (link === "offline" || link === "busy") throw new Error(link);
  }
}

addEventListener("install", () => skipWaiting());
addEventListener("sync", (event) => event.waitUntil(sendAll()));
