// Asks service workers to keep this page, so that it opens with no signal, and to send for it.

const SENDER = new URL("./background.js", import.meta.url);

/** Asks the browser to send what waits, even with the page closed. Only Chromium can. */
export async function sendLater() {
  const registration = await navigator.serviceWorker?.getRegistration(SENDER).catch(() => null);
  // The home app's worker answers for every address that has none of its own.
  if (registration?.active?.scriptURL === SENDER.href)
    await registration.sync.register("send-day").catch(() => {});
}

/** Resolves, once that is known, to whether the page is kept. */
export async function keepPage({ serviceWorker, listenerUrl, listenerScript }) {
  // Otherwise a browser that is short of space may delete unsent recordings.
  navigator.storage?.persist?.();
  if ("SyncManager" in window)
    navigator.serviceWorker.register(SENDER, { type: "module", updateViaCache: "none" }).catch(() => {});
  try {
    // With no signal this may fail, and an earlier registration serves.
    const registration = await navigator.serviceWorker
      .register(serviceWorker)
      .catch(() => navigator.serviceWorker.controller && navigator.serviceWorker.ready);
    const worker = registration.active ?? registration.waiting ?? registration.installing;
    const parts = [...document.querySelectorAll("link[href], script[src], img[src], use[href]")];
    const addresses = [location.pathname, listenerUrl, listenerScript]
      .concat(parts.map((part) => part.getAttribute("href") ?? part.getAttribute("src")))
      .map((address) => new URL(address.split("#")[0], location).href);
    const { port1, port2 } = new MessageChannel();
    worker.postMessage(addresses, [port2]);
    return await new Promise((resolve) => (port1.onmessage = ({ data }) => resolve(data)));
  } catch {
    return false;
  }
}
