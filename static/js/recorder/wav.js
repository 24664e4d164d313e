// Writing samples as a WAV file, and making a copy that a phone's speaker can play.

import { LOW_RATE_HZ, lowPass } from "../live/decimator.js";

const PLAYBACK_RATE_HZ = 8000;
// As on the result page: 20 to 820 Hz, moved up by 400 Hz.
const CENTRE_HZ = 420;
const HALF_BAND_HZ = 400;
const SHIFT_HZ = 400;
// The filter reaches 50 ms each way, which is sharp enough to drop the rumble of a hand.
const REACH = 100;

export function joined(chunks) {
  const samples = new Float32Array(chunks.reduce((sum, chunk) => sum + chunk.length, 0));
  chunks.reduce((start, chunk) => (samples.set(chunk, start), start + chunk.length), 0);
  return samples;
}

/** The level that only a knock exceeds. */
function loudLevel(samples) {
  return samples.map(Math.abs).sort()[Math.floor(samples.length * 0.995)] || 1e-9;
}

/** Mono and 16-bit. */
export function wavBytes(samples, rateHz) {
  const view = new DataView(new ArrayBuffer(44 + samples.length * 2));
  const bytes = new Uint8Array(view.buffer);
  for (const [at, text] of [
    [0, "RIFF"],
    [8, "WAVEfmt "],
    [36, "data"],
  ]) {
    bytes.set(new TextEncoder().encode(text), at);
  }
  const numbers = {
    4: bytes.length - 8,
    16: 16,
    24: rateHz,
    28: rateHz * 2,
    40: bytes.length - 44,
  };
  for (const [at, value] of Object.entries(numbers)) view.setUint32(at, value, true);
  for (const [at, value] of [
    [20, 1],
    [22, 1],
    [32, 2],
    [34, 16],
  ])
    view.setUint16(at, value, true);
  samples.forEach((sample, index) => {
    view.setInt16(44 + index * 2, Math.round(Math.max(-1, Math.min(1, sample)) * 32767), true);
  });
  return view.buffer;
}

/** Keeps the positive frequencies of `low` while raising its rate, then turns them upward. */
export function speakerWav(low) {
  const factor = PLAYBACK_RATE_HZ / LOW_RATE_HZ;
  const turn = (hz, index) => (2 * Math.PI * hz * index) / PLAYBACK_RATE_HZ;
  const middle = REACH * factor;
  const kernel = lowPass(HALF_BAND_HZ / PLAYBACK_RATE_HZ, middle);
  const real = kernel.map((tap, index) => tap * Math.cos(turn(CENTRE_HZ, index - middle)));
  const imaginary = kernel.map((tap, index) => tap * Math.sin(turn(CENTRE_HZ, index - middle)));
  const shifted = new Float32Array(low.length * factor).map((_, index) => {
    let [x, y] = [0, 0];
    for (let tap = index % factor; tap < kernel.length; tap += factor) {
      const at = (index + middle - tap) / factor;
      if (at < 0 || at >= low.length) continue;
      x += low[at] * real[tap];
      y += low[at] * imaginary[tap];
    }
    return x * Math.cos(turn(SHIFT_HZ, index)) - y * Math.sin(turn(SHIFT_HZ, index));
  });
  const gain = 0.7 / loudLevel(shifted);
  return wavBytes(
    shifted.map((sample) => Math.tanh(sample * gain)),
    PLAYBACK_RATE_HZ,
  );
}
