// Draws a stretch of a recording with its heart sounds marked, and what was left unused veiled.

const LABEL_HEIGHT = 24;

function add(parent, name, attributes) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  return parent.appendChild(element);
}

function outline(samples, samplesPerPx, height) {
  const half = (height - LABEL_HEIGHT) / 2;
  const y = (sample) => (LABEL_HEIGHT + half * (1 - sample)).toFixed(1);
  const [top, bottom] = [[], []];
  for (let x = 0; x * samplesPerPx < samples.length; x++) {
    const column = samples.subarray(
      Math.floor(x * samplesPerPx),
      Math.floor((x + 1) * samplesPerPx) + 1,
    );
    top.push(`${x},${y(Math.max(...column))}`);
    bottom.push(`${x},${y(Math.min(...column))}`);
  }
  return top.length ? `M${top.concat(bottom.reverse()).join("L")}Z` : "";
}

function gapsBetween(stretches, endS) {
  const starts = [0, ...stretches.map((stretch) => stretch.end_s)];
  return starts.map((start_s, at) => ({ start_s, end_s: stretches[at]?.start_s ?? endS }));
}

/** `view` has `samples`, `rateHz`, `startS` and `spanS`. Gives the playhead's line. */
export function drawWaveform(svg, view, marks, labels) {
  const { width, height } = svg.getBoundingClientRect();
  const { startS, spanS } = view;
  const toX = (seconds) => ((seconds - startS) * width) / spanS;
  const inView = (parts) => parts.filter((p) => p.end_s > startS && p.start_s < startS + spanS);
  const box = (p) => ({
    x: toX(p.start_s),
    width: Math.max(toX(p.end_s) - toX(p.start_s), 0),
    height,
  });
  svg.replaceChildren();
  for (const part of inView([...(marks?.murmur ?? []), ...(marks?.sounds ?? [])])) {
    const group = add(svg, "g", { class: part.kind ?? "murmur" });
    add(group, "rect", box(part));
    const label = add(group, "text", { x: toX((part.start_s + part.end_s) / 2), y: 17 });
    label.textContent = labels[part.kind] ?? "";
  }
  add(svg, "path", {
    class: "trace",
    d: outline(view.samples, (spanS * view.rateHz) / width, height),
  });
  for (const gap of inView(marks ? gapsBetween(marks.used, startS + spanS) : [])) {
    add(svg, "rect", { class: "unused", ...box(gap) });
  }
  return add(svg, "line", { class: "playhead", y2: height });
}
