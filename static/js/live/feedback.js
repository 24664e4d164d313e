// What to tell someone who is recording, from the last few seconds of sound.

import { LOW_RATE_HZ } from "./decimator.js";

// The first verdict waits for two beats at a resting rate, and later ones hear about four.
const WINDOW_S = 4;
const FIRST_S = 2.4;
const EVERY_S = 0.5;
// It takes more to claim a heartbeat than to go on hearing one, so the message does not flicker.
const FOUND = 0.7;
const STILL_THERE = 0.4;
// Thumps and drums can pass for a heart, but seldom fall clearly into lub, pause, dub and rest.
const SURE = 0.8;
// Below this, a cause is a guess, and the general advice is safer.
const NOTABLE_SHARE = 0.5;

/** `heart`, or else the likeliest reason that there is none. */
function stateOf(heard, before) {
  const isFound = heard.heart >= FOUND && heard.sureness >= SURE;
  if (isFound || (before === "heart" && heard.heart >= STILL_THERE)) return "heart";
  return ["background", "rubbing"].find((cause) => heard[cause] > NOTABLE_SHARE) ?? "nothing";
}

export class Feedback {
  #dueAt = FIRST_S * LOW_RATE_HZ;
  #isBusy = false;
  #state = null;

  constructor(judge, onState) {
    Object.assign(this, { judge, onState });
  }

  /** `low` is all of the sound so far. A slow phone skips verdicts rather than falling behind. */
  async update(low) {
    if (this.#isBusy || low.length < this.#dueAt) return;
    this.#isBusy = true;
    this.#dueAt = low.length + EVERY_S * LOW_RATE_HZ;
    const samples = low.slice(-WINDOW_S * LOW_RATE_HZ);
    if (samples.every((sample) => sample === 0)) {
      this.#state = "silence";
    } else {
      const heard = await this.judge(samples);
      this.#state = heard ? stateOf(heard, this.#state) : "unavailable";
    }
    this.#isBusy = false;
    this.onState(this.#state);
  }
}
