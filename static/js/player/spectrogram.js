// Draws the pitch of a stretch of sound over time, from 20 Hz at the bottom to 800 Hz at the top.

const ROWS = 48;
const COLUMNS = 320;
const [LOW_HZ, HIGH_HZ] = [20, 800];
const WINDOW_S = 0.05;
// A soft murmur lies some 40 dB under the heart sounds, which playback brings to about this level.
const [TOP_DB, RANGE_DB] = [-12, 52];
// From quiet to loud. Each is lighter than the last, so it reads without colour too.
const SHADES = [
  [11, 40, 44],
  [24, 104, 104],
  [226, 120, 92],
  [250, 208, 130],
  [255, 250, 235],
];

function shade(level) {
  const place = Math.min(Math.max(level, 0), 0.999) * (SHADES.length - 1);
  const [from, to] = SHADES.slice(Math.floor(place));
  return [...from.map((part, at) => part + (to[at] - part) * (place % 1)), 255];
}

export function drawSpectrogram(canvas, { samples, rateHz, spanS }) {
  const length = Math.round(WINDOW_S * rateHz);
  const picture = new ImageData(COLUMNS, ROWS);
  for (let row = 0; row < ROWS; row++) {
    const hz = HIGH_HZ - ((HIGH_HZ - LOW_HZ) * row) / (ROWS - 1);
    const wave = (part) =>
      Float32Array.from({ length }, (_, at) => {
        return Math.sin((Math.PI * at) / length) ** 2 * part((2 * Math.PI * hz * at) / rateHz);
      });
    const [cosine, sine] = [wave(Math.cos), wave(Math.sin)];
    for (let column = 0; column < COLUMNS; column++) {
      const first = Math.round(((column + 0.5) * spanS * rateHz) / COLUMNS - length / 2);
      let [x, y] = [0, 0];
      for (let at = Math.max(-first, 0); at < Math.min(length, samples.length - first); at++) {
        x += samples[first + at] * cosine[at];
        y += samples[first + at] * sine[at];
      }
      const db = 20 * Math.log10((4 * Math.hypot(x, y)) / length + 1e-9);
      picture.data.set(shade(1 + (db - TOP_DB) / RANGE_DB), (row * COLUMNS + column) * 4);
    }
  }
  Object.assign(canvas, { width: COLUMNS, height: ROWS })
    .getContext("2d")
    .putImageData(picture, 0, 0);
}
