// Waiting for the worker to have heard every recording of a check.

const FIRST_PAUSE_MS = 150;
const LONGEST_PAUSE_MS = 3000;

/** The check's progress once nothing is pending. Null if it is gone, or if `patienceMs` runs out. */
export async function settledProgress(url, patienceMs = Infinity) {
  const deadline = Date.now() + patienceMs;
  for (let pauseMs = FIRST_PAUSE_MS; Date.now() < deadline; pauseMs *= 1.3) {
    try {
      const response = await fetch(url);
      if (response.status === 404) return null;
      const progress = await response.json();
      if (response.ok && !progress.pending) return progress;
    } catch {
      // The connection may come back.
    }
    await new Promise((resolve) => setTimeout(resolve, Math.min(pauseMs, LONGEST_PAUSE_MS)));
  }
  return null;
}
