// Brings the microphone's rate down to the engine's, a chunk at a time.

export const LOW_RATE_HZ = 2000;
// Flat to the engine's 800 Hz, and closed before anything could fold back below that.
const CUTOFF_HZ = 1000;
const REACH_S = 0.008;

/** A Blackman-windowed sinc of `2 * reach + 1` taps. `cutoff` is in cycles a sample. */
export function lowPass(cutoff, reach) {
  return Float32Array.from({ length: 2 * reach + 1 }, (_, index) => {
    const angle = Math.PI * (index - reach);
    const window = 0.42 + 0.5 * Math.cos(angle / reach) + 0.08 * Math.cos((2 * angle) / reach);
    return window * (angle ? Math.sin(2 * cutoff * angle) / angle : 2 * cutoff);
  });
}

export class Decimator {
  #pending = new Float32Array(0);
  #position = 0;

  constructor(rateHz) {
    this.step = rateHz / LOW_RATE_HZ;
    this.kernel = lowPass(CUTOFF_HZ / rateHz, Math.round(REACH_S * rateHz));
  }

  push(chunk) {
    const { kernel } = this;
    const samples = new Float32Array(this.#pending.length + chunk.length);
    samples.set(this.#pending);
    samples.set(chunk, this.#pending.length);
    const low = [];
    for (; this.#position + kernel.length + 1 < samples.length; this.#position += this.step) {
      const first = Math.floor(this.#position);
      const late = this.#position - first;
      let sum = 0;
      for (let tap = 0; tap < kernel.length; tap++) {
        sum += kernel[tap] * (samples[first + tap] * (1 - late) + samples[first + tap + 1] * late);
      }
      low.push(sum);
    }
    const used = Math.floor(this.#position);
    this.#pending = samples.slice(used);
    this.#position -= used;
    return low;
  }
}
