// Turns the plain upload form into a list of files, each with its own site, progress and error.

import { release, unsentTakes } from "./recorder/outbox.js";
import { newAttemptKey, send } from "./sending.js";
import { show } from "./showing.js";

const form = document.querySelector("form.upload");
const { audio: picker, site: oneSite } = form.elements;
const submit = form.querySelector(".actions button");
const finish = form.querySelector("[data-finish]");
const entries = new Set();
let urls = { add: form.action };

/** `keys` name files that wait in the outbox. */
function addFiles(files, keys = []) {
  const room = Number(form.dataset.mostFiles) - entries.size;
  form.querySelector("[data-too-many]").hidden = files.length <= room;
  [...files].slice(0, room).forEach((file, index) => addRow(file, keys[index]));
  for (const key of keys.slice(room)) release({ key });
  picker.value = "";
  picker.required = entries.size === 0;
}

function addRow(file, key = newAttemptKey()) {
  const row = document.getElementById("file-row").content.firstElementChild.cloneNode(true);
  const site = document.createElement("select");
  site.append(...oneSite.cloneNode(true).options);
  site.value = oneSite.value;
  const entry = { file, row, site, key, isSent: false };
  row.querySelector(".name").textContent = file.name;
  row.querySelector("label").append(site);
  row.querySelector("[data-remove]").onclick = () => {
    entries.delete(entry);
    release(entry);
    entry.removal?.abort();
    row.remove();
    picker.required = entries.size === 0;
    picker.focus();
  };
  entries.add(entry);
  form.querySelector(".files").append(row);
}

async function sendEntry(entry) {
  const { file, row } = entry;
  if (file.size > Number(form.dataset.maxBytes)) return show(row, "state", "large");
  const body = new FormData(form);
  body.set("audio", file);
  body.set("site", entry.site.value);
  body.set("attempt", entry.key);
  entry.removal = new AbortController();
  show(row, "state", "sending");
  row.scrollIntoView({ block: "nearest" });
  const answer = await send(urls.add, body, {
    signal: entry.removal.signal,
    onOffline: () => show(row, "state", "offline"),
    onProgress: (share) => {
      show(row, "state", "sending");
      row.querySelector("progress").value = share;
    },
  });
  row.querySelector("[data-detail]").textContent = answer.detail ?? "";
  show(row, "state", answer.state);
  if (answer.state !== "sent") return;
  urls = answer.urls;
  await release(entry);
  // The check now exists, so changing whose it is would have no effect.
  form.querySelector("[data-about]")?.setAttribute("hidden", "");
  entry.isSent = entry.site.disabled = row.querySelector("[data-remove]").hidden = true;
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  submit.disabled = true;
  // One at a time, because the first makes the check that the others join.
  for (const entry of entries) if (!entry.isSent) await sendEntry(entry);
  submit.disabled = false;
  if (urls.check) Object.assign(finish, { href: urls.check, hidden: false });
  const failed = [...entries].find((entry) => !entry.isSent);
  if (failed) failed.row.scrollIntoView({ block: "center" });
  else if (urls.check) location.assign(urls.check);
});

for (const name of ["dragover", "dragleave", "drop"]) {
  addEventListener(name, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    form.classList.toggle("dragging", name === "dragover");
    if (name === "drop") addFiles(event.dataTransfer.files);
  });
}
// Coming back to this page must not add someone else's files to the last check.
addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
picker.addEventListener("change", () => addFiles(picker.files));
form.querySelector(".drop").classList.add("enhanced");
form.querySelector("[data-choose]").hidden = false;
form.querySelector("[data-one-site]").hidden = true;
addFiles(picker.files);

if (new URLSearchParams(location.search).has("shared")) {
  const shared = (await unsentTakes()).filter(({ file }) => file);
  addFiles(shared.map(({ file }) => file), shared.map(({ key }) => key));
  form.querySelector("[data-share-failed]").hidden = shared.length > 0;
}
