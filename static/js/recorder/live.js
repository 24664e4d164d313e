// The screen while the microphone is open.

import { LOW_RATE_HZ } from "../live/decimator.js";
import { show } from "../showing.js";
import { Capture, TAKE_S } from "./capture.js";
import { drawTrace } from "./trace.js";

const TRACE_S = 4;

/** Resolves to the take, or to null if it is cancelled. Rejects with a `Problem`. */
export function runLive(stage, microphone, judge, guide = {}) {
  const find = (selector) => stage.querySelector(selector);
  let shownState = null;
  let frame = 0;

  function draw(capture) {
    const { isRecording, secondsLeft, state, low } = capture;
    show(stage, "phase", isRecording ? "recording" : "finding");
    // A screen reader, too, must stay silent during the take.
    find(".feedback").ariaLive = isRecording ? "off" : "polite";
    // Only on a change, since a screen reader speaks each one.
    if (state !== shownState) show(stage, "feedback", (shownState = state));
    find("[data-seconds]").textContent = Math.max(Math.ceil(secondsLeft), 0);
    find("[data-ring]").style.strokeDashoffset = isRecording ? secondsLeft / TAKE_S : 1;
    drawTrace(find("canvas"), low, TRACE_S * LOW_RATE_HZ);
  }

  function drawSoon() {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(() => draw(capture));
  }

  const capture = new Capture(microphone, judge, drawSoon, guide);
  find("[data-microphone]").textContent = microphone.name;
  find("[data-do=record]").onclick = () => capture.record();
  find("[data-do=cancel]").onclick = () => capture.cancel();
  show(stage, "warning", microphone.warning);
  draw(capture);
  return capture.finished;
}
