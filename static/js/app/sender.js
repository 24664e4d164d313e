// Sends the outbox while no recorder is open: from another page, or from the service worker.

import { formFor, hold, holdReceipt, release, unsentTakes } from "../recorder/outbox.js";

export const SYNC_TAG = "send-takes";
const LOCK = "lubdub-outbox";
// Long enough for a recorder that was just left to let go.
const LOCK_PATIENCE_MS = 3000;
const SEND_PATIENCE_MS = 120000;

/** For the recorder. Resolves once nothing else is sending, and keeps it so until the page closes. */
export function takeOverSending() {
  return new Promise((resolve) => {
    const keep = () => new Promise(() => resolve());
    (navigator.locks?.request(LOCK, { mode: "shared" }, keep) ?? Promise.reject()).catch(resolve);
  });
}

/** Asks the browser to send the outbox later, even with the site closed. Only Chromium can. */
export async function sendLater() {
  const registration = await navigator.serviceWorker?.ready;
  await registration?.sync?.register(SYNC_TAG).catch(() => {});
}

/** Rejects if it is worth trying again. A take that the site refuses stays for its owner to see. */
export async function sendUnsent(sessionUrl) {
  await navigator.locks.request(LOCK, { signal: AbortSignal.timeout(LOCK_PATIENCE_MS) }, async () => {
    const takes = await unsentTakes();
    // A doubtful take waits for its owner's choice, and a shared file for the questions.
    for (const take of takes.filter(({ firstUrl, low }) => firstUrl && !low)) {
      const signal = AbortSignal.timeout(SEND_PATIENCE_MS);
      const { csrf } = await (await fetch(sessionUrl, { signal })).json();
      const response = await fetch(take.addUrl ?? take.firstUrl, {
        method: "POST",
        headers: { Accept: "application/json" },
        body: formFor(take, csrf),
        signal,
      });
      if (response.status >= 500 || response.status === 429) throw new Error(response.status);
      if (response.status !== 201) continue;
      const { urls } = await response.json();
      takes.splice(takes.indexOf(take), 1);
      // The first take of a sitting makes the check that the others join.
      for (const other of takes.filter(({ sitting }) => sitting === take.sitting)) {
        await hold(Object.assign(other, { addUrl: urls.add }));
      }
      await holdReceipt();
      await release(take);
    }
  });
}
