// Making a take small enough that a whole day's fit on a tablet, and through a poor signal.

import { lowPass } from "../../live/decimator.js";
import { wavBytes } from "../../recorder/wav.js";

// Four times the engine's rate, and a sixth of the microphone's usual one.
const LEAST_RATE_HZ = 8000;
const CUTOFF_SHARE = 0.42;
const REACH_STEPS = 16;

export function compactWav(samples, rateHz) {
  let step = Math.max(Math.floor(rateHz / LEAST_RATE_HZ), 1);
  while (step > 1 && rateHz % step) step--;
  if (step === 1) return wavBytes(samples, rateHz);
  const kernel = lowPass(CUTOFF_SHARE / step, REACH_STEPS * step);
  const kept = new Float32Array(Math.floor((samples.length - kernel.length) / step));
  for (let index = 0; index < kept.length; index++) {
    let sum = 0;
    for (let tap = 0; tap < kernel.length; tap++) sum += kernel[tap] * samples[index * step + tap];
    kept[index] = sum;
  }
  return wavBytes(kept, rateHz / step);
}

/** Under a name that the bulk upload matches again. */
export function saveAsFile(wav, { reference, site }) {
  const href = URL.createObjectURL(new Blob([wav], { type: "audio/wav" }));
  Object.assign(document.createElement("a"), {
    href,
    download: `${reference} ${site}.wav`,
  }).click();
}
