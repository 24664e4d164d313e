import { surface } from "./canvas.js";
import { BIN_HZ, BINS, FRAME_S, STEPS_PER_DB } from "./spectrum.js";

// Playback copies are levelled, so one scale suits all. A soft murmur lies 40 dB under S1.
// Each shade is lighter than the last, so that brightness alone carries the level.
export const MAGMA = { topDb: -8, rangeDb: 54, shades: "080e14 261254 742080 c43c70 fa845e fdf6be" };
export const TEAL = { topDb: -12, rangeDb: 52, shades: "0b282c 186868 e2785c fad082 fffaeb" };

function palette({ topDb, rangeDb, shades }, gainDb) {
  const stops = shades.split(" ").map((hex) => hex.match(/../g).map((part) => parseInt(part, 16)));
  const brightest = 255 + STEPS_PER_DB * (topDb - gainDb);
  const colours = new Uint8ClampedArray(256 * 4).fill(255);
  for (let level = 0; level < 256; level++) {
    const share = 1 - (brightest - level) / STEPS_PER_DB / rangeDb;
    const place = Math.max(0, Math.min(share, 0.9999)) * (stops.length - 1);
    const [from, to] = stops.slice(Math.floor(place));
    colours.set(
      from.map((part, i) => part + (to[i] - part) * (place % 1)),
      level * 4,
    );
  }
  return new Uint32Array(colours.buffer);
}

// Gives the surface to draw on further, and `y`, the height of a frequency on it.
export function drawSpectrogram(canvas, { track, startS, spanS }, { topHz, scale, gainDb = 0 }) {
  const [{ pen, paint, width, height }, { spectrum }] = [surface(canvas), track];
  const rows = Math.min(BINS, Math.round(topHz / BIN_HZ) + 1);
  const columns = Math.min(Math.ceil(spanS / FRAME_S), width || 1);
  const image = new ImageData(columns, rows);
  const [pixels, colours] = [new Uint32Array(image.data.buffer), palette(scale, gainDb)];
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
  return { pen, paint, width, y: (hz) => height * (1 - (hz / BIN_HZ + 0.5) / rows) };
}
