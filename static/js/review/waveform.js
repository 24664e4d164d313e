// The waveform with its marks, and the overview under it.
import { surface, trace } from "./canvas.js";
import { preferences } from "./preferences.js";

const LANE = 18;
const EVENT_S = 0.08;
const TICKS_S = [0.1, 0.2, 0.5, 1, 2, 5, 10, 30, 60];

function suspectStretches(model) {
  if (!model || model.outcome === "unusable") return [];
  const events = [...model.extra_sounds_s, ...model.early_beats_s];
  const around = events.map((at) => ({ start_s: at - EVENT_S / 2, end_s: at + EVENT_S / 2 }));
  return [...(model.murmur?.stretches ?? []), ...around];
}

function unusedStretches(model, durationS) {
  if (!model?.used_stretches.length) return [];
  const edges = [0, ...model.used_stretches.flatMap((s) => [s.start_s, s.end_s]), durationS];
  return edges.flatMap((at, i) => (i % 2 ? [] : [{ start_s: at, end_s: edges[i + 1] }]));
}

export function drawWaveform(canvas, { track, model, marks, loop, startS, spanS }) {
  const { pen, paint, width, height } = surface(canvas);
  const x = (timeS) => ((timeS - startS) / spanS) * width;
  const band = (s, top, tall) => pen.fillRect(x(s.start_s), top, x(s.end_s) - x(s.start_s), tall);
  const [top, bottom] = [LANE, height - LANE];

  const tickS = TICKS_S.find((step) => (step / spanS) * width >= 56) ?? 120;
  for (let tick = Math.ceil(startS / tickS); tick * tickS < startS + spanS; tick++) {
    const at = x(tick * tickS);
    paint("scope-line", 0.6).fillRect(at, top, 1, bottom - top);
    const text = `${Number((tick * tickS).toFixed(1))} s`;
    if (at > 16 && at < width - 16) paint("scope-text", 0.85).fillText(text, at, height - 5);
  }
  for (const stretch of suspectStretches(model)) {
    paint("scope-suspect", 0.11);
    band(stretch, top, bottom - top);
    paint("scope-suspect");
    band(stretch, bottom - 3, 3);
  }
  for (const mark of marks.list) {
    if (mark.end_s < startS || mark.start_s > startS + spanS) continue;
    const colour = `scope-${mark.kind.toLowerCase()}`;
    paint(colour, mark === marks.selected ? 0.42 : 0.14);
    band(mark, top, bottom - top);
    paint(colour);
    band(mark, top - 2, mark === marks.selected ? 5 : 2);
    if (width / spanS > 60) pen.fillText(mark.kind, x((mark.start_s + mark.end_s) / 2), 12);
  }

  pen.save();
  pen.beginPath();
  pen.rect(0, top, width, bottom - top);
  pen.clip();
  const scale = ((bottom - top) / 2) * 10 ** (preferences.gain_db / 20);
  trace(paint("scope-trace"), track.seen, { startS, spanS, width, middle: height / 2, scale });
  pen.restore();

  for (const stretch of unusedStretches(model, track.durationS)) {
    paint("scope", 0.4);
    band(stretch, top, bottom - top);
    paint("scope-text", 0.55);
    band(stretch, bottom - 3, 3);
  }
  if (loop) paint("scope-trace").strokeRect(x(loop[0]), top, x(loop[1]) - x(loop[0]), bottom - top);
}

export function drawOverview(canvas, { track, model, startS, spanS }) {
  const { paint, width, height } = surface(canvas);
  const x = (timeS) => (timeS / track.durationS) * width;
  const whole = { startS: 0, spanS: track.durationS, width, middle: height / 2, scale: height / 2 };
  trace(paint("scope-text", 0.6), track.seen, whole);
  for (const { start_s, end_s } of suspectStretches(model)) {
    paint("scope-suspect").fillRect(x(start_s), height - 2, Math.max(1, x(end_s - start_s)), 2);
  }
  paint("scope-trace", 0.14).fillRect(x(startS), 0, x(spanS), height);
  paint("scope-trace").strokeRect(x(startS) + 0.5, 0.5, x(spanS) - 1, height - 1);
}
