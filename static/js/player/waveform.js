// Draws a stretch of sound into an SVG element. The page's style sheet gives each class its look.
import { RATE_HZ } from "./filters.js";

function add(parent, name, attributes) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  return parent.appendChild(element);
}

// The highest and lowest sample under each pixel, as one outline.
function outline(samples, width, y) {
  const [highs, lows, perPixel] = [[], [], samples.length / width];
  for (let x = 0; x < width && perPixel; x++) {
    const column = samples.subarray(x * perPixel, (x + 1) * perPixel + 1);
    highs.push(`${x},${y(Math.max(...column))}`);
    lows.push(`${x},${y(Math.min(...column))}`);
  }
  return highs.length ? `M${highs.concat(lows.reverse()).join("L")}Z` : "";
}

export const unusedBands = (used, endS) =>
  [0, ...used.map((each) => each.end_s)].map((start_s, at) => {
    return { kind: "unused", start_s, end_s: used[at]?.start_s ?? endS };
  });

// Bands lie `under` and `over` the trace. Each has a `kind`, `start_s`, `end_s` and perhaps `text`.
// `top` and `bottom` are margins in pixels, which the trace keeps out of.
export function drawWaveform(svg, { track, startS, spanS }, options = {}) {
  const { under = [], over = [], gain = 1, top = 0, bottom = 0 } = options;
  const { width, height } = svg.getBoundingClientRect();
  const x = (timeS) => ((timeS - startS) * width) / spanS;
  const half = (height - top - bottom) / 2;
  const y = (sample) => (top + half * (1 - Math.max(-1, Math.min(sample * gain, 1)))).toFixed(1);
  const band = ({ kind, start_s, end_s, text = "" }) => {
    if (end_s < startS || start_s > startS + spanS) return;
    const [group, left, right] = [add(svg, "g", { class: kind }), x(start_s), x(end_s)];
    add(group, "rect", { x: left, width: Math.max(right - left, 1), height });
    add(group, "line", { x1: left, x2: right });
    add(group, "text", { x: (left + right) / 2, y: 17 }).textContent = text;
  };
  svg.replaceChildren();
  under.forEach(band);
  const samples = track.seen.subarray(startS * RATE_HZ, (startS + spanS) * RATE_HZ);
  add(svg, "path", { class: "trace", d: outline(samples, width, y) });
  over.forEach(band);
  return add(svg, "line", { class: "playhead", y2: height });
}
