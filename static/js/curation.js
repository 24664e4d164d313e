// Ticks a whole page of recordings, and follows a job until it ends.

const PAUSE_MS = 700;

document.querySelector("[data-tick-all]")?.addEventListener("change", ({ target }) => {
  for (const box of document.getElementsByName("recordings")) box.checked = target.checked;
});

const filters = document.querySelector("[data-closed-on-phones]");
if (filters && !filters.querySelector(".errorlist")) {
  filters.open = matchMedia("(min-width: 40rem)").matches;
}

function show(card, { stage, done, total }) {
  const [status, bar] = [card.querySelector("[data-stage]"), card.querySelector("progress")];
  // A screen reader announces every change, so the text names only the stage.
  if (stage && status.textContent !== stage) status.textContent = stage;
  if (total) Object.assign(bar, { max: total, value: done });
  else bar.removeAttribute("value");
}

async function hasEnded(card) {
  try {
    const response = await fetch(card.dataset.jobUrl);
    if (!response.ok) return [401, 403, 404].includes(response.status);
    const job = await response.json();
    show(card, job);
    return !["queued", "running"].includes(job.status);
  } catch {
    return false; // The connection may come back.
  }
}

const card = document.querySelector("[data-job-url]");
if (card) {
  while (!(await hasEnded(card))) await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
  location.reload();
}
