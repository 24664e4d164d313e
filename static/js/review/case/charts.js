// The two small charts beside the sound: the averaged beat, and the time between beats.
import { surface } from "../../player/canvas.js";
import { $, fill, words } from "../page.js";

export function drawIntervals(intervalsS) {
  const known = intervalsS.filter(Boolean).sort((a, b) => a - b);
  const [shortest, median, longest] = [0, known.length >> 1, -1].map((at) => known.at(at));
  const milliseconds = { from: Math.round(shortest * 1000), to: Math.round(longest * 1000) };
  $("intervals").hidden = !known.length;
  $("intervals-caption").textContent = known.length
    ? fill(words.intervals, { count: known.length, ...milliseconds })
    : words.noIntervals;
  if (!known.length) return;
  const { paint, width, height } = surface($("intervals"));
  const step = width / intervalsS.length;
  // Bars start at zero, so that a steady rhythm looks steady.
  const tall = (intervalS) => (intervalS / longest) * (height - 2);
  intervalsS.forEach((intervalS, at) => {
    const bar = intervalS ? tall(intervalS) : 2;
    paint(intervalS ? "brand" : "line-strong").fillRect(at * step, height - bar, step * 0.7, bar);
  });
  paint("s1").fillRect(0, height - tall(median), width, 1.5);
}

export function drawBeat(beat) {
  $("beat").hidden = !beat;
  $("beat-caption").textContent = beat ? fill(words.beats, { count: beat.beats }) : words.noBeats;
  if (!beat) return;
  const { pen, paint, width, height } = surface($("beat"));
  const x = (timeS) => (timeS / (beat.step_s * (beat.level.length - 1))) * width;
  const line = (levels) =>
    levels.map((level, i) => [x(i * beat.step_s), height - 1 - level * (height - 16)]);
  const follow = (points) => {
    pen.beginPath();
    for (const point of points) pen.lineTo(...point);
  };
  for (const [name, fromS, toS] of [
    ["S1", 0, beat.s1_end_s],
    ["S2", beat.s2_start_s, beat.s2_end_s],
  ]) {
    paint(`${name.toLowerCase()}-tint`).fillRect(x(fromS), 0, x(toS - fromS), height);
    paint(name.toLowerCase()).fillText(name, x((fromS + toS) / 2), 11);
  }
  follow([...line(beat.high), ...line(beat.low).reverse()]);
  paint("brand", 0.2).fill();
  follow(line(beat.level));
  Object.assign(paint("brand"), { lineWidth: 2, lineJoin: "round" }).stroke();
}
