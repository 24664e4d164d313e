// What the drawings share.
import { RATE_HZ } from "./filters.js";

// A cleared canvas, sharp on any screen, to be drawn on in CSS pixels.
export function surface(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  canvas.width = Math.round(width * devicePixelRatio);
  canvas.height = Math.round(height * devicePixelRatio);
  const pen = canvas.getContext("2d");
  const style = getComputedStyle(canvas);
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = `600 11px ${style.fontFamily}`;
  pen.textAlign = "center";
  const paint = (colour, alpha = 1) => {
    pen.fillStyle = pen.strokeStyle = style.getPropertyValue(`--${colour}`);
    pen.globalAlpha = alpha;
    return pen;
  };
  return { pen, paint, width, height };
}

// The lowest and highest sample under each pixel, as one outline.
export function trace(pen, samples, { startS, spanS, width, middle, scale }) {
  const perPixel = (spanS * RATE_HZ) / width;
  const lows = [];
  pen.beginPath();
  for (let x = 0; x < width; x++) {
    const first = Math.floor(startS * RATE_HZ + x * perPixel);
    const last = Math.min(samples.length - 1, first + Math.ceil(perPixel));
    if (first > last) break;
    let low = Infinity;
    let high = -Infinity;
    for (let i = first; i <= last; i++) {
      if (samples[i] < low) low = samples[i];
      if (samples[i] > high) high = samples[i];
    }
    pen.lineTo(x, middle - high * scale - 0.5);
    lows.push(middle - low * scale + 0.5);
  }
  for (let x = lows.length - 1; x >= 0; x--) pen.lineTo(x, lows[x]);
  pen.fill();
}
