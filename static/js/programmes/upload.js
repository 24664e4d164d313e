// Bulk upload: match files to people by name, let the screener check that, then send each file.

import { show } from "../showing.js";
import { call, newId, takeForm } from "./api.js";

// What a computer leaves in a folder, and the notes that some stethoscopes write beside a sound.
const NOT_SOUND = /^\.|^thumbs\.db$|\.(ini|txt|csv|json|xml|pdf|png|jpe?g|xlsx?)$/i;

const root = document.querySelector("[data-bulk]");
const find = (selector) => root.querySelector(selector);
const form = find("[data-preview]");
const { api, sittingMs } = root.dataset;
const known = new Map();
let rows = [];

const labelOf = ({ reference, name }) => [reference, name].filter(Boolean).join(" · ");
const reasonOf = ({ answer }) => answer.detail ?? find("[data-unreachable]").textContent;
const ticked = () => rows.filter((row) => row.tick.checked);

function setState(row, state, detail = "") {
  row.item.querySelector("[data-detail]").textContent = detail;
  show(row.item, "state", state);
}

function count() {
  find("[data-ticked]").textContent = ticked().length;
  find("[data-send]").disabled = !ticked().length;
}

/** A row can be ticked once it has a site and a person who has agreed. */
function settle(row, doubt = "") {
  row.patient = known.get(row.person.value);
  row.tick.disabled = !(row.patient?.consent && row.site.value);
  row.tick.checked = !row.tick.disabled && !doubt;
  setState(row, row.patient && !row.patient.consent ? "no_consent" : "doubt", doubt);
}

async function suggest(row) {
  const search = row.person.value.trim();
  if (!search || known.has(search)) return;
  const { ok, answer } = await call("POST", `${api}search/`, { search });
  // Answers can arrive out of order.
  if (!ok || row.person.value.trim() !== search) return;
  answer.forEach((patient) => known.set(labelOf(patient), patient));
  find("datalist").replaceChildren(...answer.map((patient) => new Option(labelOf(patient))));
}

function rowFor(file, { name, patient, site, doubt }) {
  const item = find("template").content.firstElementChild.cloneNode(true);
  const [tick, person] = item.querySelectorAll("input");
  const row = { file, item, tick, person, site: item.querySelector("select") };
  item.querySelector("[data-name]").textContent = name;
  if (patient) known.set((person.value = labelOf(patient)), patient);
  row.site.value = site;
  row.site.oninput = () => settle(row);
  person.oninput = () => (settle(row), suggest(row));
  settle(row, doubt);
  return row;
}

/** One person's clear recording must not clear another, as a file copied by mistake would. */
async function doubtCopies(files, matches) {
  // Browsers offer this only over HTTPS or on the machine itself.
  if (!crypto.subtle) return;
  const alike = new Map();
  for (const [index, match] of matches.entries()) {
    if (!match.patient) continue;
    const digest = await crypto.subtle.digest("SHA-256", await files[index].arrayBuffer());
    const key = new Uint8Array(digest).join();
    alike.set(key, [...(alike.get(key) ?? []), match]);
  }
  for (const copies of alike.values()) {
    if (new Set(copies.map(({ patient }) => patient.id)).size === 1) continue;
    for (const match of copies) match.doubt = find("[data-copied]").textContent;
  }
}

async function preview({ target }) {
  const files = [...target.files].filter((file) => !NOT_SOUND.test(file.name));
  const names = files.map((file) => file.webkitRelativePath || file.name);
  const matched = await call("POST", `${api}file-matches/`, { names });
  Object.assign(find("[data-error]"), { hidden: matched.ok, textContent: reasonOf(matched) });
  form.hidden = true;
  if (!matched.ok) return;
  await doubtCopies(files, matched.answer);
  form.hidden = false;
  rows = matched.answer.map((match, index) => rowFor(files[index], match));
  rows.sort((a, b) => a.tick.checked - b.tick.checked);
  find(".files").replaceChildren(...rows.map((row) => row.item));
  show(form, "outcome", "");
  count();
}

/** A retake joins the check that the person already had today with this device. */
async function openCheck(patient, device) {
  const url = `${api}patients/${patient.id}/checks/`;
  const earlier = await call("GET", url);
  if (!earlier.ok) return earlier;
  const [last] = earlier.answer;
  const isOpen = last?.device === device && Date.now() - Date.parse(last.screened_at) < sittingMs;
  return call("PUT", `${url}${isOpen ? last.id : newId()}/`, { device });
}

async function sendRow(row, checks) {
  const { id } = row.patient;
  if (!checks.get(id)?.ok) checks.set(id, await openCheck(row.patient, form.device?.value ?? null));
  const check = checks.get(id);
  const url = `${api}patients/${id}/checks/${check.answer.id}/recordings/`;
  const sent = check.ok ? await call("POST", url, takeForm(row.file, row.site.value)) : check;
  if (!sent.ok) return setState(row, "doubt", reasonOf(sent));
  setState(row, sent.status === 201 ? "stored" : "repeat");
  row.tick.checked = false;
  row.tick.disabled = row.person.disabled = row.site.disabled = true;
}

async function send(event) {
  event.preventDefault();
  const [chosen, checks, progress] = [ticked(), new Map(), find("progress")];
  Object.assign(progress, { hidden: false, max: chosen.length, value: 0 });
  find("[data-send]").disabled = find(".files").inert = true;
  show(form, "outcome", "");
  onbeforeunload = (leaving) => leaving.preventDefault();
  for (const row of chosen) {
    await sendRow(row, checks);
    progress.value++;
  }
  onbeforeunload = null;
  progress.hidden = true;
  find(".files").inert = false;
  show(form, "outcome", ticked().length ? "failed" : "sent");
  count();
}

root.querySelectorAll("[type=file]").forEach((input) => (input.onchange = preview));
find(".files").oninput = count;
form.onsubmit = send;
