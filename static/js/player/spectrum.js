// The short-time spectrum that the spectrogram is drawn from.
import { hann, lowPass, RATE_HZ } from "./filters.js";

const DECIMATION = 4;
const LENGTH = 256;
// 48 ms every 6 ms: short enough to part S1 from a murmur that follows it.
const WINDOW = 96;
const HOP = 12;
export const BINS = LENGTH / 2;
export const BIN_HZ = RATE_HZ / DECIMATION / LENGTH;
export const FRAME_S = (HOP * DECIMATION) / RATE_HZ;
// Levels are bytes, in half decibels, with full scale at 255.
export const STEPS_PER_DB = 2;

const TAPER = hann(WINDOW);
const COS = Float32Array.from({ length: BINS }, (_, i) => Math.cos((Math.PI * i) / BINS));
const SIN = Float32Array.from({ length: BINS }, (_, i) => -Math.sin((Math.PI * i) / BINS));
const REVERSED = Uint8Array.from({ length: LENGTH }, (_, i) =>
  parseInt([...i.toString(2).padStart(8, "0")].reverse().join(""), 2),
);

// In place, on input that is already in bit-reversed order.
function transform(real, imaginary) {
  for (let half = 1; half < LENGTH; half *= 2) {
    for (let k = 0; k < half; k++) {
      const cos = COS[(k * BINS) / half];
      const sin = SIN[(k * BINS) / half];
      for (let a = k; a < LENGTH; a += 2 * half) {
        const b = a + half;
        const x = real[b] * cos - imaginary[b] * sin;
        const y = real[b] * sin + imaginary[b] * cos;
        real[b] = real[a] - x;
        imaginary[b] = imaginary[a] - y;
        real[a] += x;
        imaginary[a] += y;
      }
    }
  }
}

// `levels` holds BINS values for each frame. Frames are computed when they are first shown.
export function spectrumOf(samples) {
  const smooth = lowPass(samples, RATE_HZ / DECIMATION / 2);
  const frames = Math.ceil(samples.length / DECIMATION / HOP);
  const levels = new Uint8ClampedArray(frames * BINS);
  const isDone = new Uint8Array(frames);
  const [real, imaginary] = [new Float32Array(LENGTH), new Float32Array(LENGTH)];

  function compute(frame) {
    if (isDone[frame]) return;
    isDone[frame] = 1;
    real.fill(0);
    imaginary.fill(0);
    for (let i = 0; i < WINDOW; i++) {
      const at = (frame * HOP + i - WINDOW / 2) * DECIMATION;
      if (at >= 0 && at < smooth.length) real[REVERSED[i]] = (smooth[at] * TAPER[i] * 4) / WINDOW;
    }
    transform(real, imaginary);
    for (let bin = 0; bin < BINS; bin++) {
      const decibels = 10 * Math.log10(real[bin] ** 2 + imaginary[bin] ** 2);
      levels[frame * BINS + bin] = 255 + STEPS_PER_DB * decibels;
    }
  }
  return { frames, levels, compute };
}
