// One take: look for the heartbeat, then record it.

import { Decimator, LOW_RATE_HZ } from "../live/decimator.js";
import { Feedback } from "../live/feedback.js";
import { Problem } from "./microphone.js";
import { joined } from "./wav.js";

export const TAKE_S = 15;
// The listener can miss an odd-sounding heart, so it never holds a recording back for long.
export const FINDING_S = 10;
// With no samples for this long, the browser has suspended the sound.
const STALLED_MS = 4000;

export class Capture {
  #raw = [];
  #low = new Float32Array((FINDING_S + TAKE_S + 2) * LOW_RATE_HZ);
  #startedAt = null;
  #verdicts = [];
  heardSamples = 0;
  state = "waiting";

  /** `judge(samples)` resolves to what a few seconds of sound hold. */
  constructor(microphone, judge, onChange) {
    Object.assign(this, { microphone, onChange });
    this.decimator = new Decimator(microphone.rateHz);
    this.feedback = new Feedback(judge, (state) => this.#hear(state));
    this.finished = new Promise((resolve, reject) => Object.assign(this, { resolve, reject }));
    const interrupt = () => this.reject(new Problem("interrupted"));
    const whenHidden = () => document.hidden && interrupt();
    microphone.port.onmessage = ({ data }) => this.#take(data);
    microphone.track.onended = microphone.track.onmute = interrupt;
    document.addEventListener("visibilitychange", whenHidden);
    this.#watch();
    this.finished = this.finished.finally(() => {
      microphone.port.onmessage = null;
      this.onChange = () => {};
      microphone.close();
      clearTimeout(this.timer);
      document.removeEventListener("visibilitychange", whenHidden);
    });
  }

  get isRecording() {
    return this.#startedAt !== null;
  }

  get low() {
    return this.#low.subarray(0, this.heardSamples);
  }

  /** Counted in samples, so a slow phone still records the full length. */
  get secondsLeft() {
    const elapsedS = (this.heardSamples - (this.#startedAt ?? 0)) / LOW_RATE_HZ;
    return (this.isRecording ? TAKE_S : FINDING_S) - elapsedS;
  }

  record() {
    this.#startedAt ??= this.heardSamples;
  }

  cancel() {
    this.resolve(null);
  }

  #watch() {
    clearTimeout(this.timer);
    const problem = new Problem(this.heardSamples ? "interrupted" : "empty");
    this.timer = setTimeout(() => this.reject(problem), STALLED_MS);
  }

  #take(chunk) {
    const low = this.decimator.push(chunk);
    this.#low.set(low, this.heardSamples);
    this.heardSamples += low.length;
    this.#watch();
    if (this.isRecording) this.#raw.push(chunk);
    this.feedback.update(this.low);
    if (this.secondsLeft <= 0) this.isRecording ? this.#finish() : this.record();
    this.onChange(this);
  }

  #hear(state) {
    this.state = state;
    if (this.isRecording && state !== "unavailable") this.#verdicts.push(state === "heart");
    if (state === "heart") this.record();
  }

  #finish() {
    const samples = joined(this.#raw);
    if (samples.every((sample) => sample === 0)) return this.reject(new Problem("empty"));
    const verdicts = this.#verdicts;
    const heardShare = verdicts.length ? verdicts.filter(Boolean).length / verdicts.length : null;
    this.resolve({ samples, low: this.low.subarray(this.#startedAt), heardShare });
  }
}
