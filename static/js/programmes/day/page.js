// The screening day: next person, four sites, retake what was unclear, next. Whatever the screener
// does is saved on the device first, and sent when there is a signal.

import { startListener } from "../../live/client.js";
import { stayAwake } from "../../recorder/awake.js";
import { runLive } from "../../recorder/live.js";
import { obstacle, openMicrophone, Problem } from "../../recorder/microphone.js";
import { show } from "../../showing.js";
import { newId } from "../api.js";
import { List } from "./list.js";
import { keepPage } from "./offline.js";
import { PersonView } from "./person.js";
import { peopleOf, referenceKey, statusOf, titleOf } from "./roster.js";
import { compactWav, saveAsFile } from "./sound.js";
import { Sync } from "./sync.js";

// The engine needs about this much of a recording to be clear.
const ENOUGH_HEARD = 0.3;

const root = document.querySelector(".day");
const find = (selector) => root.querySelector(selector);
const sync = new Sync(root.dataset, draw);
const list = new List(find("[data-stage=list]"), { onOpen: open, onChange: draw });
const view = new PersonView(find("[data-stage=person]"), draw);
const judge = startListener(root.dataset.listenerUrl, root.dataset.listenerScript);
const choices = JSON.parse(localStorage.getItem("screening-day") ?? "{}");
// `device` and `group` are what the menus show. `current` is kept even if a new list lacks them.
let [people, device, group, current, rules] = [[], "", "", null, null];
let [isAsking, isRecording, unsaved] = [false, false, []];
let linkedId = location.hash.slice(1);

const inGroup = () => people.filter((person) => !group || person.group === group);

function upNext() {
  const listed = inGroup();
  const after = listed.findIndex(({ id }) => id === (current?.id ?? choices.last)) + 1;
  const isWaiting = (person) => ["waiting", "ask"].includes(statusOf(person, rules));
  const others = [...listed.slice(after), ...listed.slice(0, after)];
  return others.find(isWaiting);
}

function draw() {
  const { groups = [], devices = [], sites_needed: sitesNeeded = 4 } = sync.list ?? {};
  rules = { sites: view.sites, sitesNeeded, mostTries: Number(root.dataset.mostTries) };
  people = peopleOf(
    sync.list,
    sync.entries.filter(({ api }) => api === sync.api),
  );
  // With no signal, the site cannot say so.
  for (const person of people.filter(({ check }) => view.hasWarning(check?.symptoms)))
    Object.assign(person, { tone: "urgent", next_step: view.emergencyHeadline });
  group = list.menu(
    "group",
    groups.map((each) => [each, each]),
    { wanted: choices.group, mayBeEmpty: true },
  );
  device = list.menu(
    "device",
    devices.map(({ id, name }) => [id, name]),
    { wanted: choices.device },
  );
  list.drawPeople(inGroup(), rules);
  find("[data-cut-short]").hidden = !sync.list?.is_cut_short;
  const next = upNext();
  show(root, "next", next ? "someone" : sync.list ? "nobody" : "unknown");
  find("[data-next-name]").textContent = next ? titleOf(next) : "";
  current = people.find(({ id }) => id === current?.id) ?? current;
  if (current) view.draw(current, rules, isAsking);
  drawCallBacks();
  drawToRefer();
  drawSignal();
  if (people.some(({ id }) => id === linkedId)) open(linkedId);
}

/** A result can come after the screener has gone on to the next person. */
function drawCallBacks() {
  const isUrgent = (person) => person.stage === "to_refer" && person.tone === "urgent";
  const others = people.filter(({ id }) => id !== current?.id);
  const wanted = others.filter(
    (person) => isUrgent(person) || statusOf(person, rules) === "retake",
  );
  find("[data-call-back]").hidden = !wanted.length;
  find("[data-call-back]").classList.toggle("urgent", wanted.some(isUrgent));
  find("[data-call-back] b").textContent = wanted.length;
}

/** Those who were recorded on an earlier day leave this list as soon as they are sent. */
function drawToRefer() {
  const { to_refer: count = 0, is_any_urgent: isUrgent = false } = sync.list ?? {};
  find("[data-to-refer]").hidden = !count;
  find("[data-to-refer]").className = `notice ${isUrgent ? "urgent" : "attention"}`;
  find("[data-to-refer] b").textContent = count;
}

function drawSignal() {
  const refused = sync.unsent.filter(({ refusal }) => refusal);
  const takes = sync.unsent.filter(({ kind }) => kind === "take").length;
  const state =
    sync.unsent.length > refused.length ? "sending" : refused.length ? "refused" : "sent";
  // Only on a change, since a screen reader speaks each one.
  for (const count of root.querySelectorAll("[data-waiting]"))
    if (count.textContent !== `${takes}`) count.textContent = takes;
  show(root, "signal", sync.link === "online" ? state : sync.link);
  list.drawRefusals(refused, () => sync.load());
}

function enter(name) {
  show(root, "stage", name);
  stayAwake(name !== "list");
  const stage = find(`[data-stage=${name}]`);
  stage.querySelector("h1").focus({ preventScroll: true });
  scrollTo(0, 0);
  return stage;
}

function choose(change) {
  localStorage.setItem("screening-day", JSON.stringify(Object.assign(choices, change)));
}

function open(id) {
  linkedId = "";
  if (!device && sync.list?.devices.length)
    return (enter("list"), find("[name=device]").reportValidity());
  [current, isAsking] = [people.find((person) => person.id === id), false];
  choose({ last: id });
  view.open(isOpen(current.check) ? current : {});
  draw();
  enter("person");
}

/** Resolves to whether they were saved. If not, they wait in the page for another try. */
async function save(entries) {
  const batch = [...unsaved.splice(0), ...entries];
  try {
    await sync.add(batch);
    return true;
  } catch {
    unsaved.unshift(...batch);
    enter("unsaved");
    return false;
  }
}

function entry(kind, fields, { id, reference } = current) {
  return { kind, key: newId(), patient: id, reference, ...fields };
}

/** A check belongs to one device and one sitting. */
function isOpen(check) {
  const isRecent = check && Date.now() - Date.parse(check.screened_at) < root.dataset.sittingMs;
  return isRecent && check.device === (device || null);
}

function checkEntry() {
  const { id, screened_at } = isOpen(current.check)
    ? current.check
    : { id: newId(), screened_at: new Date().toISOString() };
  const body = { device: device || null, screened_at, symptoms: view.symptoms };
  // At once, so that a second tap before this is saved begins no second check.
  if (id !== current.check?.id) current.check = { id, sites: {}, tries: {}, ...body };
  return entry("check", { check: id, body });
}

async function record() {
  if (obstacle()) throw new Problem(obstacle());
  const [{ site }, { id }] = [view, current];
  find("[data-recording]").textContent = `${titleOf(current)} · ${find("[data-site-name]").textContent}`;
  const microphone = await openMicrophone();
  // The screener may have gone on to someone else while the microphone opened.
  if (current.id !== id) return microphone.close();
  const captured = await runLive(enter("live"), microphone, judge);
  if (!captured) return enter("person");
  const { samples, heardShare } = captured;
  const opening = isOpen(current.check) ? [] : [checkEntry()];
  // A doubtful take is sent too, since a loud murmur can pass for noise.
  const take = entry("take", {
    check: current.check.id,
    site,
    wav: compactWav(samples, microphone.rateHz),
    settings: { ...microphone.settings, heardShare },
    isDoubtful: heardShare !== null && heardShare < ENOUGH_HEARD,
  });
  view.picked = null;
  navigator.vibrate?.(150);
  if (await save([...opening, take])) enter("person");
}

async function start() {
  if (isRecording) return;
  isRecording = true;
  try {
    await record();
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    show(root, "problem", error.message);
    enter("problem");
  } finally {
    isRecording = false;
  }
}

async function answerConsent(event) {
  event.preventDefault();
  const agrees = event.submitter.value === "yes";
  const to_training = agrees && event.target.to_training.checked;
  const body = {
    id: newId(),
    to_screening: agrees,
    to_training,
    recorded_at: new Date().toISOString(),
  };
  isAsking = false;
  if (await save([entry("consent", { body })])) enter("person");
}

async function addNewcomer(event) {
  event.preventDefault();
  const form = event.target;
  const body = { ...Object.fromEntries(new FormData(form)), id: newId() };
  const near = people.find(
    ({ reference }) => referenceKey(reference) === referenceKey(body.reference),
  );
  if (near && event.submitter?.value !== "different") return askAbout(near);
  // The device may not hold the whole roster, and a second line is safer than a wrong merge.
  Object.assign(body, { is_different: true, number_if_taken: true });
  const age = body.age_group && form.age_group.selectedOptions[0].text;
  if (await save([entry("patient", { body, age }, body)])) open(body.id);
}

function askAbout(near) {
  find("[data-near]").hidden = !near;
  find("[data-add]").hidden = Boolean(near);
  if (!near) return;
  find("[data-near] bdi").textContent = `${near.reference} ${near.name}`;
  find("[data-same]").onclick = () => open(near.id);
  find("[data-same]").focus();
}

const actions = {
  start,
  list: () => enter("list"),
  retake: () => enter("person"),
  more: () => list.showMore(),
  retry: () => sync.retryRefused(),
  askAgain: () => ((isAsking = true), draw()),
  saveAgain: async () => (await save([])) && enter(current ? "person" : "list"),
  rescue: () => unsaved.forEach((each) => each.wav && saveAsFile(each.wav, each)),
  next: ({ dataset }) => {
    const next = upNext();
    if (next && (next.id !== current?.id || dataset.next)) open(next.id);
    else enter("list");
  },
  newcomer: () => {
    const form = find("[data-stage=newcomer] form");
    form.reset();
    form.group.value = group;
    askAbout(null);
    enter("newcomer");
  },
};

root.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-do]");
  actions[button?.dataset.do]?.(button);
});
find("[data-consent=unknown]").onsubmit = answerConsent;
find("[data-stage=newcomer] form").onsubmit = addNewcomer;
find("[name=reference]").oninput = () => askAbout(null);
find(".symptoms").onchange = () => (draw(), save([checkEntry()]));
find("[data-for=device]").onchange = ({ target }) => (choose({ device: target.value }), draw());
find("[data-for=group]").onchange = ({ target }) => {
  choose({ group: target.value });
  sync.wanted.group = target.value;
  sync.hurry();
  draw();
};
addEventListener("beforeunload", (leaving) => unsaved.length && leaving.preventDefault());

history.replaceState(null, "", location.pathname);
sync.wanted = { group: choices.group ?? "", ...(linkedId && { patient: linkedId }) };
sync.load().catch(() => enter("unsaved"));
sync.run();
show(root, "kept", (await keepPage(root.dataset)) ? "ready" : "failed");
