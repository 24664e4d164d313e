// One take: look for the heartbeat, then record it.

import { Decimator, LOW_RATE_HZ } from "../live/decimator.js";
import { Feedback } from "../live/feedback.js";
import { Problem } from "./microphone.js";
import { joined } from "./wav.js";

// Long enough to judge the rhythm of a slow heart.
export const TAKE_S = 20;
// The listener can miss an odd-sounding heart, so it never holds a recording back for long.
export const FINDING_S = 10;
// One spoken hint, once the listener has had a few tries.
const HINT_AFTER_S = 4;
// With no samples for this long, the browser has suspended the sound.
const STALLED_MS = 4000;

export class Capture {
  #raw = [];
  #low = new Float32Array((FINDING_S + TAKE_S + 2) * LOW_RATE_HZ);
  #startedAt = null;
  #verdicts = [];
  #cues = 0;
  #hasHinted = false;
  heardSamples = 0;
  state = "waiting";

  /** `judge(samples)` resolves to what a few seconds of sound hold. With a `coach`, it first says
   * the words named by `opening`. */
  constructor(microphone, judge, onChange, { coach, opening } = {}) {
    Object.assign(this, { microphone, onChange, coach });
    this.decimator = new Decimator(microphone.rateHz);
    this.feedback = new Feedback(judge, (state) => this.#hear(state));
    this.finished = new Promise((resolve, reject) => Object.assign(this, { resolve, reject }));
    const interrupt = () => this.reject(new Problem("interrupted"));
    const whenHidden = () => document.hidden && interrupt();
    microphone.port.onmessage = ({ data }) => this.#take(data);
    microphone.track.onended = microphone.track.onmute = interrupt;
    document.addEventListener("visibilitychange", whenHidden);
    this.#watch();
    this.#deafDuring(coach?.say(opening));
    this.finished = this.finished.finally(() => {
      microphone.port.onmessage = null;
      this.onChange = () => {};
      this.coach = null;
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
    if (this.isRecording) return;
    this.#startedAt = this.heardSamples;
    this.coach?.hush();
    this.#deafDuring(this.coach?.cue("begin"));
  }

  /** The phone's own voice, tones and vibration must reach neither the listener nor the take. */
  async #deafDuring(cue) {
    if (!cue) return;
    this.#cues++;
    await cue;
    this.#cues--;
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
    if (this.#cues) return this.#watch();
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
    if (this.isRecording || this.#hasHinted || FINDING_S - this.secondsLeft < HINT_AFTER_S) return;
    this.#hasHinted = true;
    this.#deafDuring(this.coach?.say(state));
  }

  #finish() {
    const samples = joined(this.#raw);
    if (samples.every((sample) => sample === 0)) return this.reject(new Problem("empty"));
    const verdicts = this.#verdicts;
    const heardShare = verdicts.length ? verdicts.filter(Boolean).length / verdicts.length : null;
    this.resolve({ samples, low: this.low.subarray(this.#startedAt), heardShare });
  }
}
