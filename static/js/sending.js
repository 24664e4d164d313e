// Sends a form with a file, and keeps trying until the site answers. Each try carries the same
// `attempt` key, so one that arrived although its answer was lost is not stored twice.

const FIRST_PAUSE_MS = 1000;
const LONGEST_PAUSE_MS = 20000;
// A connection that has died silently would otherwise hang for minutes.
const STALLED_MS = 45000;

export function newAttemptKey() {
  return crypto.getRandomValues(new Uint32Array(4)).join("-");
}

/** Resolves to `{state: "sent", id, urls}`, `{state: "refused", detail}` or `{state: "lost"}`. */
export async function send(url, body, { onProgress, onOffline, signal }) {
  for (let pauseMs = FIRST_PAUSE_MS; !signal?.aborted; pauseMs *= 2) {
    const { status, response } = await post(url, body, onProgress);
    if (status === 201 && response) return { state: "sent", ...response };
    if (response?.detail) return { state: "refused", detail: response.detail };
    if (status >= 400 && status < 500 && status !== 408) return { state: "lost" };
    onOffline();
    await pause(Math.min(pauseMs, LONGEST_PAUSE_MS), signal);
  }
  return { state: "lost" };
}

function post(url, body, onProgress) {
  return new Promise((resolve) => {
    const request = new XMLHttpRequest();
    let timer;
    const watch = () => {
      clearTimeout(timer);
      timer = setTimeout(() => request.abort(), STALLED_MS);
    };
    request.upload.onprogress = ({ loaded, total }) => {
      watch();
      if (loaded) onProgress(loaded / total);
    };
    request.onloadend = () => {
      clearTimeout(timer);
      resolve(request);
    };
    request.open("POST", url);
    request.responseType = "json";
    request.setRequestHeader("Accept", "application/json");
    request.send(body);
    watch();
  });
}

export function pause(durationMs, signal) {
  return new Promise((resolve) => {
    setTimeout(resolve, durationMs);
    addEventListener("online", resolve, { once: true });
    signal?.addEventListener("abort", resolve, { once: true });
  });
}
