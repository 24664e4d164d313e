import { surface } from "./canvas.js";
import { clamp } from "./page.js";
import { preferences } from "./preferences.js";
import { BIN_HZ, BINS, FRAME_S, STEPS_PER_DB } from "./spectrum.js";

// Playback copies are levelled, so one scale suits all. A soft murmur lies 40 dB under S1.
const BRIGHTEST_DB = -8;
const RANGE_DB = 54;
// From black through purple and orange to cream: brightness alone carries the level.
const STOPS = [
  [8, 14, 20],
  [38, 18, 84],
  [116, 32, 128],
  [196, 60, 112],
  [250, 132, 94],
  [253, 246, 190],
];

function palette() {
  const brightest = 255 + STEPS_PER_DB * (BRIGHTEST_DB - preferences.gain_db);
  const colours = new Uint8ClampedArray(256 * 4).fill(255);
  for (let level = 0; level < 256; level++) {
    const share = clamp(1 - (brightest - level) / STEPS_PER_DB / RANGE_DB, 0, 0.9999);
    const place = share * (STOPS.length - 1);
    const [from, to] = STOPS.slice(Math.floor(place));
    colours.set(
      from.map((part, i) => part + (to[i] - part) * (place % 1)),
      level * 4,
    );
  }
  return new Uint32Array(colours.buffer);
}

export function drawSpectrogram(canvas, { track: { spectrum }, marks, startS, spanS }) {
  const { pen, paint, width, height } = surface(canvas);
  if (!width) return;
  const topHz = preferences.top_hz;
  const rows = Math.min(BINS, Math.round(topHz / BIN_HZ) + 1);
  const columns = Math.min(Math.ceil(spanS / FRAME_S), width);
  const image = new ImageData(columns, rows);
  const [pixels, colours] = [new Uint32Array(image.data.buffer), palette()];
  for (let column = 0; column < columns; column++) {
    const timeS = startS + ((column + 0.5) / columns) * spanS;
    const frame = Math.min(Math.round(timeS / FRAME_S), spectrum.frames - 1);
    spectrum.compute(frame);
    for (let bin = 0; bin < rows; bin++) {
      pixels[(rows - 1 - bin) * columns + column] = colours[spectrum.levels[frame * BINS + bin]];
    }
  }
  const small = Object.assign(document.createElement("canvas"), { width: columns, height: rows });
  small.getContext("2d").putImageData(image, 0, 0);
  pen.drawImage(small, 0, 0, width, height);

  for (const { kind, start_s, end_s } of marks.list) {
    const [left, wide] = [start_s - startS, end_s - start_s].map((s) => (s / spanS) * width);
    paint(`scope-${kind.toLowerCase()}`).fillRect(left, 0, wide, 2);
  }
  pen.textAlign = "left";
  const stepHz = topHz > 600 ? 200 : topHz > 200 ? 100 : 50;
  for (let hz = stepHz; hz < topHz; hz += stepHz) {
    const y = height * (1 - (hz / BIN_HZ + 0.5) / rows);
    paint("scope-text", 0.14).fillRect(0, y, width, 1);
    paint("scope", 0.7).fillRect(0, y - 7, 48, 14);
    paint("scope-text").fillText(`${hz} Hz`, 4, y + 4);
  }
}
