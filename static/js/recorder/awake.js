// Keeps the screen on, since a phone held to a chest is not being touched.

let lock = null;
let isWanted = false;
let isAsking = false;

async function request() {
  if (!isWanted || isAsking || document.hidden || (lock && !lock.released)) return;
  isAsking = true;
  // A phone that is saving its battery may refuse, and recording works regardless.
  lock = await navigator.wakeLock?.request("screen").catch(() => null);
  isAsking = false;
  if (!isWanted) lock?.release();
}

/** Safari grants the lock only inside a tap. */
export function stayAwake(wanted) {
  isWanted = wanted;
  if (wanted) request();
  else lock?.release();
}

// The browser lets go of the lock whenever the page is hidden.
document.addEventListener("visibilitychange", request);
