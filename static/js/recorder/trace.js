// Draws sound as bars on a canvas, with the newest at the right.

const BAR_PX = 3;
// Faint hiss must not be blown up until it looks like a signal.
const LEAST_SCALE = 0.0005;

/** The last `slots` samples span the canvas. */
export function drawTrace(canvas, samples, slots = samples.length) {
  const { clientWidth: width, clientHeight: height } = canvas;
  const bars = Math.floor(width / BAR_PX);
  if (!bars) return;
  const step = Math.max(Math.floor(slots / bars), 1);
  const levels = [];
  // Bars keep to fixed samples, so that they scroll without shimmering.
  const newest = samples.length - (samples.length % step);
  for (let last = newest; last >= step && levels.length < bars; last -= step) {
    const column = samples.subarray(last - step, last);
    levels.push(Math.max(...column) - Math.min(...column));
  }
  const loud = [...levels].sort((a, b) => b - a)[Math.floor(levels.length * 0.02)];
  Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  Object.assign(pen, {
    strokeStyle: getComputedStyle(canvas).color,
    lineWidth: 2,
    lineCap: "round",
  });
  levels.forEach((level, index) => {
    const half = Math.min((0.85 * level) / Math.max(loud, LEAST_SCALE), 1) * (height / 2 - 2) + 0.1;
    pen.moveTo(width - (index + 0.5) * BAR_PX, height / 2 - half);
    pen.lineTo(width - (index + 0.5) * BAR_PX, height / 2 + half);
  });
  pen.stroke();
}
