// The recorder: place the phone, record, listen back, keep, and go on to the next spot.
// It is one page, because Safari asks for the microphone again on each new one.

import { startListener } from "../live/client.js";
import { settledProgress } from "../progress.js";
import { newAttemptKey } from "../sending.js";
import { show } from "../showing.js";
import { stayAwake } from "./awake.js";
import { deliver } from "./delivery.js";
import { runLive } from "./live.js";
import { obstacle, openMicrophone, Problem } from "./microphone.js";
import { unsentTakes } from "./outbox.js";
import { Spots } from "./spots.js";
import { drawTrace } from "./trace.js";
import { speakerWav, wavBytes } from "./wav.js";

// The engine needs about this much of a recording to be clear.
const ENOUGH_HEARD = 0.3;
const WORKER_PATIENCE_MS = 12000;

const root = document.querySelector(".recorder");
const player = root.querySelector("audio");
const spots = new Spots(root);
const judge = startListener(root.dataset.listenerUrl);
let progress = JSON.parse(document.getElementById("progress").textContent);
let take = null;
let isOpening = false;
// Takes that came to nothing without being sent. The site counts those that were.
let abandoned = 0;

function enter(name) {
  player.pause();
  show(root, "stage", name);
  stayAwake(name === "live" || name === "sending");
  const stage = root.querySelector(`[data-stage=${name}]`);
  stage.querySelector("h1").focus({ preventScroll: true });
  scrollTo(0, 0);
  const sent = Object.values(progress.takes);
  const failures = abandoned + sent.filter(({ cause }) => cause).length;
  const advice = root.querySelector("[data-stop-trying]");
  advice.hidden = failures < root.dataset.mostFailures || sent.some(({ usable }) => usable);
  if (name === "kept" || (name === "review" && take.isUnheard))
    stage.firstElementChild.after(advice);
  else advice.hidden = true;
  return stage;
}

function explain(problem) {
  show(root, "problem", problem);
  enter("problem");
}

async function start() {
  if (isOpening) return;
  isOpening = true;
  try {
    const microphone = await openMicrophone();
    const captured = await runLive(enter("live"), microphone, judge);
    if (captured) review(captured, microphone);
    else enter("place");
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    explain(error.message);
  } finally {
    isOpening = false;
  }
}

function review({ samples, low, heardShare }, { rateHz, settings }) {
  take = {
    key: newAttemptKey(),
    madeAt: Date.now(),
    pageUrl: location.pathname,
    site: spots.chosen,
    wav: wavBytes(samples, rateHz),
    settings: { ...settings, heardShare },
    isUnheard: heardShare !== null && heardShare < ENOUGH_HEARD,
  };
  navigator.vibrate?.(150);
  if (take.isUnheard) abandoned++;
  show(root, "verdict", heardShare === null ? "unknown" : take.isUnheard ? "unheard" : "heard");
  URL.revokeObjectURL(player.src);
  player.src = URL.createObjectURL(new Blob([speakerWav(low)], { type: "audio/wav" }));
  drawTrace(enter("review").querySelector("canvas"), low);
}

async function keep() {
  if (take.isUnheard) abandoned = Math.max(abandoned - 1, 0);
  const id = await deliver(enter("sending"), take, root.dataset);
  if (!id) return enter("place");
  progress = (await settledProgress(root.dataset.progressUrl, WORKER_PATIENCE_MS)) ?? progress;
  const quality = progress.takes[id];
  spots.markDone(quality ? progress.done : [...spots.done, take.site]);
  root.querySelector("[data-cause]").textContent = quality?.cause;
  root.querySelector("[data-remedy]").textContent = quality?.remedy;
  const usable = spots.next ? "some" : "all";
  show(root, "kept", quality ? (quality.usable ? usable : "unusable") : "slow");
  enter("kept");
}

function next() {
  spots.choose(spots.next);
  enter("place");
}

const actions = { start, keep, next, retake: () => enter("place") };
root.addEventListener("click", ({ target }) =>
  actions[target.closest("[data-do]")?.dataset.do]?.(),
);

spots.markDone(progress.done);
[take] = (await unsentTakes()).filter(({ pageUrl }) => pageUrl === location.pathname);
spots.choose(take?.site ?? new URLSearchParams(location.search).get("site"));
if (take) keep();
else if (obstacle()) explain(obstacle());
