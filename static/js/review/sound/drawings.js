// What the workbench draws on the shared waveform and spectrogram.
import { drawSpectrogram, MAGMA } from "../../player/spectrogram.js";
import { drawWaveform, unusedBands } from "../../player/waveform.js";
import { $ } from "../page.js";
import { preferences } from "../preferences.js";

const LANE = 18;
const EVENT_S = 0.08;
const TICKS_S = [0.1, 0.2, 0.5, 1, 2, 5, 10, 30, 60];

function suspectBands(model) {
  if (!model || model.outcome === "unusable") return [];
  const events = [...model.extra_sounds_s, ...model.early_beats_s];
  const around = events.map((at) => ({ start_s: at - EVENT_S / 2, end_s: at + EVENT_S / 2 }));
  return [...(model.murmur?.stretches ?? []), ...around].map((s) => ({ ...s, kind: "suspect" }));
}

function tickBands({ startS, spanS }, pixelsPerS) {
  const stepS = TICKS_S.find((step) => step * pixelsPerS >= 56) ?? 120;
  return Array.from({ length: Math.ceil(spanS / stepS) }, (_, i) => {
    const at = (Math.ceil(startS / stepS) + i) * stepS;
    const fits = Math.min(at - startS, startS + spanS - at) * pixelsPerS > 16;
    return { kind: "tick", start_s: at, end_s: at, text: fits ? `${+at.toFixed(1)} s` : "" };
  });
}

export function drawSound(view, { model, marks, loop }) {
  const { track, startS, spanS } = view;
  const { gain_db: gainDb, top_hz: topHz } = preferences;
  const [pixelsPerS, suspect] = [$("screen").clientWidth / spanS, suspectBands(model)];
  const sounds = marks.list.map((mark) => {
    const kind = mark === marks.selected ? `${mark.kind} selected` : mark.kind;
    return { ...mark, kind, text: pixelsPerS > 60 ? mark.kind : "" };
  });
  const under = [...tickBands(view, pixelsPerS), ...suspect, ...sounds];
  const over = model?.used_stretches.length ? unusedBands(model.used_stretches, track.durationS) : [];
  if (loop) over.push({ kind: "loop", start_s: loop[0], end_s: loop[1] });
  const gain = 10 ** (gainDb / 20);
  drawWaveform($("waveform"), view, { under, over, gain, top: LANE, bottom: LANE });
  const shown = { kind: "window", start_s: startS, end_s: startS + spanS };
  const whole = { track, startS: 0, spanS: track.durationS };
  drawWaveform($("overview"), whole, { over: [...suspect, shown] });

  const picture = drawSpectrogram($("spectrogram"), view, { topHz, gainDb, scale: MAGMA });
  const { pen, paint, width, y } = picture;
  for (const { kind, start_s, end_s } of marks.list) {
    const [left, wide] = [start_s - startS, end_s - start_s].map((s) => s * pixelsPerS);
    paint(`viewer-${kind.toLowerCase()}`).fillRect(left, 0, wide, 2);
  }
  pen.textAlign = "left";
  const stepHz = topHz > 600 ? 200 : topHz > 200 ? 100 : 50;
  for (let hz = stepHz; hz < topHz; hz += stepHz) {
    paint("viewer-text", 0.14).fillRect(0, y(hz), width, 1);
    paint("viewer", 0.7).fillRect(0, y(hz) - 7, 48, 14);
    paint("viewer-text").fillText(`${hz} Hz`, 4, y(hz) + 4);
  }
}
