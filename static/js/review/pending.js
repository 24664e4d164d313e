// Reloads a patient's page once the recording that it waits for has been analysed.
const POLL_MS = 1000;
const url = document.querySelector("[data-pending]").dataset.pending;

async function poll() {
  const status = await fetch(url)
    .then((response) => response.json())
    .then(
      (body) => body.status,
      () => "queued",
    );
  if (status === "queued" || status === "running") setTimeout(poll, POLL_MS);
  else location.reload();
}
poll();
