// Reloads a waiting page once its recording has an answer.

const FIRST_PAUSE_MS = 150;
const LONGEST_PAUSE_MS = 3000;
const SLOW_AFTER_MS = 10000;

async function isSettled(url) {
  try {
    const response = await fetch(url);
    if (response.status === 404) return true;
    return response.ok && ["done", "failed"].includes((await response.json()).status);
  } catch {
    return false; // The connection may come back.
  }
}

const { statusUrl } = document.querySelector("[data-status-url]").dataset;
setTimeout(() => (document.querySelector("[data-when-slow]").hidden = false), SLOW_AFTER_MS);

let pauseMs = FIRST_PAUSE_MS;
while (!(await isSettled(statusUrl))) {
  await new Promise((resolve) => setTimeout(resolve, pauseMs));
  pauseMs = Math.min(pauseMs * 1.3, LONGEST_PAUSE_MS);
}
location.reload();
