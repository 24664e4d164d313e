// Keeps the screen on, since a phone held to a chest is not being touched.

let lock = null;
let isWanted = false;

async function request() {
  if (!isWanted || document.hidden || (lock && !lock.released)) return;
  // A phone that is saving its battery may refuse, and recording works regardless.
  lock = await navigator.wakeLock?.request("screen").catch(() => null);
  if (!isWanted) lock?.release();
}

export function stayAwake(wanted) {
  isWanted = wanted;
  if (wanted) request();
  else lock?.release();
}

// The browser lets go of the lock whenever the page is hidden.
document.addEventListener("visibilitychange", request);
