// The recorder: a few questions, place the phone, record, and on to the result or the next spot.
// It is one page, because Safari asks for the microphone again on each new one. It needs nothing
// from the site until it sends, so it also works offline.

import { takeOverSending } from "../app/sender.js";
import { startListener } from "../live/client.js";
import { settledProgress } from "../progress.js";
import { newAttemptKey } from "../sending.js";
import { show } from "../showing.js";
import { stayAwake } from "./awake.js";
import { Coach, useAudioFor } from "./coach.js";
import { CurrentCheck } from "./current-check.js";
import { Delivery } from "./delivery.js";
import { runLive } from "./live.js";
import { obstacle, openMicrophone, Problem } from "./microphone.js";
import { hold, holdReceipt, release, unsentTakes } from "./outbox.js";
import { Spots } from "./spots.js";
import { drawTrace } from "./trace.js";
import { speakerWav, wavBytes } from "./wav.js";

// The engine needs about this much of a recording to be clear.
const ENOUGH_HEARD = 0.3;
const WORKER_PATIENCE_MS = 12000;

const root = document.querySelector(".recorder");
const find = (selector) => root.querySelector(selector);
const [spots, coach] = [new Spots(root), new Coach(root)];
const check = new CurrentCheck(root, () => (guardBack(), place()));
const delivery = new Delivery(find("[data-stage=sending]"), root.dataset, afterSending);
const judge = startListener(root.dataset.listenerUrl);
let progress = JSON.parse(document.getElementById("progress").textContent);
let stageName = find("section[data-stage]:not([hidden])").dataset.stage;
let doubtfulTake = null;
let isOpening = false;
// Takes that came to nothing without being sent. The site counts those that were.
let abandoned = 0;

function enter(name) {
  find("audio").pause();
  show(root, "stage", (stageName = name));
  stayAwake(name === "live" || name === "sending");
  const stage = find(`section[data-stage=${name}]`);
  stage.querySelector("h1").focus({ preventScroll: true });
  scrollTo(0, 0);
  const sent = Object.values(progress.takes);
  const failures = abandoned + sent.filter(({ cause }) => cause).length;
  const advice = find("[data-stop-trying]");
  advice.hidden = failures < root.dataset.mostFailures || sent.some(({ usable }) => usable);
  if (name === "place" || name === "review") stage.firstElementChild.after(advice);
  else advice.hidden = true;
  return stage;
}

/** `last` says what became of the last take. */
function place(last = "") {
  if (obstacle()) return explain(obstacle());
  show(root, "last", last);
  enter("place");
}

function explain(problem) {
  show(root, "problem", problem);
  enter("problem");
}

async function start() {
  if (isOpening) return;
  isOpening = true;
  // iOS grants these three only inside the tap.
  stayAwake(true);
  useAudioFor("play-and-record");
  coach.wake();
  guardBack();
  let [microphone, captured, problem] = [];
  try {
    microphone = await openMicrophone();
    const guide = { coach, opening: root.dataset.figure };
    captured = await runLive(enter("live"), microphone, judge, guide);
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    problem = error.message;
  } finally {
    isOpening = false;
    coach.hush();
    useAudioFor("playback");
  }
  if (captured) return finish(captured, microphone);
  if (!problem) return place();
  if (microphone) coach.cue("failed").then(() => coach.say("problem"));
  explain(problem);
}

async function finish({ samples, low, heardShare }, { rateHz, settings }) {
  const isUnheard = heardShare !== null && heardShare < ENOUGH_HEARD;
  const take = {
    ...check.details(),
    key: newAttemptKey(),
    madeAt: Date.now(),
    pageUrl: location.pathname,
    firstUrl: root.dataset.addUrl,
    device: matchMedia("(pointer: coarse)").matches ? "phone" : "other",
    site: spots.chosen,
    wav: wavBytes(samples, rateHz),
    settings: { ...settings, heardShare },
    // Only a take that its owner must still decide on keeps this.
    low: isUnheard ? low.slice() : null,
  };
  const [cue, words] = isUnheard ? ["failed", "unheard"] : ["done", "done"];
  coach.finished = coach.cue(cue).then(() => coach.say(words));
  await hold(take);
  if (isUnheard) review(take);
  else keep(take);
}

function review(take) {
  doubtfulTake = take;
  abandoned++;
  const player = find("audio");
  URL.revokeObjectURL(player.src);
  player.src = URL.createObjectURL(new Blob([speakerWav(take.low)], { type: "audio/wav" }));
  drawTrace(enter("review").querySelector("canvas"), take.low);
}

function keep(take) {
  if (take.sitting === check.key) {
    check.close();
    Object.assign(take, check.details());
  }
  // Stored as it is sent, since the site knows a repeat by its address and its fields.
  hold(Object.assign(take, { low: null }));
  delivery.add(take);
  enter("sending");
}

async function afterSending(take, answer) {
  const isLast = () => stageName === "sending" && !delivery.takes.length;
  if (!answer) return isLast() && place();
  if (check.owns(take)) check.join(answer.urls);
  // Only the last check's result opens by itself, and an earlier one may matter more.
  else if (!isLast() && !delivery.takes.some((each) => each.sitting === take.sitting)) holdReceipt();
  if (delivery.takes.length) return;
  const latest = await settledProgress(answer.urls.progress, WORKER_PATIENCE_MS);
  const quality = latest?.takes[answer.id];
  if (check.owns(take)) {
    progress = latest ?? progress;
    spots.markDone(quality ? progress.done : [...spots.done, take.site]);
    find("[data-finish]").hidden = false;
  }
  if (!isLast()) return;
  const isUnusable = quality?.usable === false;
  // With symptoms or a baby, the advice cannot wait for a usable take.
  const goesOn = isUnusable ? !latest.pressing : !check.isNew && spots.next;
  if (!goesOn || !check.owns(take)) {
    await coach.finished;
    return location.replace(root.dataset.finishUrl || answer.urls.check);
  }
  find("[data-cause]").textContent = quality?.cause;
  find("[data-remedy]").textContent = quality?.remedy;
  if (!isUnusable) spots.choose(spots.next);
  place(quality ? (isUnusable ? "unusable" : "usable") : "slow");
}

/** Gives Back an entry of this page's own to use up. */
function guardBack() {
  if (!history.state?.isGuard) history.pushState({ isGuard: true }, "");
}

addEventListener("popstate", ({ state }) => {
  if (state?.isGuard || location.hash) return;
  // A phone that is pressed to a chest is easily swiped by mistake.
  if (stageName === "live") guardBack();
  else if (stageName === "place" && check.isOpen) enter("questions");
  else history.back();
});
// Coming back to this page must not add someone else's take to the last check.
addEventListener("pageshow", ({ persisted }) => persisted && location.reload());

const actions = {
  start,
  retake: () => place(),
  change: () => enter("questions"),
  replace: () => (release(doubtfulTake), place()),
  keep: () => (abandoned--, keep(doubtfulTake)),
  another() {
    // What waits is from an earlier visit, so this take starts a check that has no answers yet.
    if (check.isOpen) return enter("questions");
    spots.markDone([...spots.done, ...delivery.takes.filter(check.owns).map(({ site }) => site)]);
    spots.choose(spots.next);
    place("waiting");
  },
};
root.addEventListener("click", ({ target }) =>
  actions[target.closest("[data-do]")?.dataset.do]?.(),
);

spots.markDone(progress.done);
find("[data-finish]").hidden = !Object.keys(progress.takes).length;
spots.choose(new URLSearchParams(location.search).get("site"));
await takeOverSending();
const unsent = (await unsentTakes()).filter(({ pageUrl }) => pageUrl === location.pathname);
for (const take of unsent) take.low ? review(take) : keep(take);
if (!unsent.length && obstacle()) explain(obstacle());
