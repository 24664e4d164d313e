// Filtering and slowing samples at RATE_HZ. Nothing here moves a sound in time.
export const RATE_HZ = 8000;

// A second-order Butterworth section, run forward and then backward so that it has no delay.
function section(samples, cutoffHz, isHighPass) {
  const angle = (2 * Math.PI * cutoffHz) / RATE_HZ;
  const [cos, alpha] = [Math.cos(angle), Math.sin(angle) * Math.SQRT1_2];
  const b0 = (isHighPass ? 1 + cos : 1 - cos) / 2 / (1 + alpha);
  const b1 = isHighPass ? -2 * b0 : 2 * b0;
  const [a1, a2] = [(-2 * cos) / (1 + alpha), (1 - alpha) / (1 + alpha)];
  const out = Float32Array.from(samples);
  for (let pass = 0; pass < 2; pass++) {
    let first = 0;
    let second = 0;
    for (let i = 0; i < out.length; i++) {
      const x = out[i];
      const y = b0 * x + first;
      first = b1 * x - a1 * y + second;
      second = b0 * x - a2 * y;
      out[i] = y;
    }
    out.reverse();
  }
  return out;
}

export const lowPass = (samples, hz) => section(samples, hz, false);

// The result is as loud as the input, so that filters can be compared without touching the gain.
export function bandPass(samples, lowHz, highHz) {
  const passed = lowPass(section(samples, lowHz, true), highHz);
  const scale = loudLevel(samples) / (loudLevel(passed) || 1);
  return passed.map((value) => value * scale);
}

function loudLevel(samples) {
  const stride = Math.ceil(samples.length / 20000);
  const sizes = samples
    .filter((_, i) => i % stride === 0)
    .map(Math.abs)
    .sort();
  return sizes[Math.floor(sizes.length * 0.995)];
}

export const hann = (length) =>
  Float32Array.from({ length }, (_, i) => 0.5 - 0.5 * Math.cos((2 * Math.PI * i) / length));

// 40 ms frames: longer ones would repeat an S1 audibly, which sounds like a split.
const FRAME = 320;
// Half a period at 40 Hz, about the lowest pitch of a heart sound.
const SEARCH = 100;

// Overlap-add by waveform similarity. It keeps the pitch: at half pitch a heart is inaudible.
export function slowed(samples, speed) {
  const out = new Float32Array(Math.ceil(samples.length / speed));
  const taper = hann(FRAME);
  let from = -FRAME / 2;
  for (let at = 0; at < out.length; at += FRAME / 2) {
    from = bestMatch(samples, from + FRAME / 2, Math.round(at * speed));
    for (let i = 0; i < FRAME && at + i < out.length && from + i < samples.length; i++) {
      out[at + i] += samples[from + i] * taper[i];
    }
  }
  return out;
}

function bestMatch(samples, continuation, near) {
  const last = samples.length - FRAME;
  let [best, bestScore] = [near, -Infinity];
  if (continuation > last) return near;
  for (let from = Math.max(0, near - SEARCH); from <= Math.min(last, near + SEARCH); from += 2) {
    let product = 0;
    let energy = 1e-9;
    for (let i = 0; i < FRAME / 2; i += 4) {
      product += samples[continuation + i] * samples[from + i];
      energy += samples[from + i] ** 2;
    }
    const score = product / Math.sqrt(energy);
    if (score > bestScore) [best, bestScore] = [from, score];
  }
  return best;
}
