// The side of the workbench: the model's answer, the charts, notes and history.
import { $, element, fill, named, words } from "../page.js";
import { drawBeat, drawIntervals } from "./charts.js";

const DRIVERS_SHOWN = 3;
const day = (text) =>
  new Date(text).toLocaleDateString(document.documentElement.lang, { dateStyle: "medium" });
export const modelFinding = (model) => (model.outcome === "unusable" ? "artifact" : model.finding);

// A canvas keeps the colours and the size that it was drawn in.
let drawCharts = () => {};
const darkScheme = matchMedia("(prefers-color-scheme: dark)");
darkScheme.onchange = () => drawCharts();
addEventListener("resize", () => drawCharts());

export function showContext({ detail, shown }) {
  $("model-hidden").hidden = Boolean(shown.model);
  $("model").replaceChildren(...(shown.model ? modelParts(shown) : []));
  drawCharts = () => (drawIntervals(shown.beat_intervals_s), drawBeat(shown.average_beat));
  drawCharts();
  const notes = [...detail.referrals, { text: shown.site_text, note: shown.note }];
  showList(
    "notes",
    notes.filter(({ note }) => note).map(({ text, note }) => [muted(`${text}: `), note]),
  );
  const confirmed =
    shown.confirmed && fill(words.confirmed, { finding: words.findings[shown.confirmed] });
  showList("labels", [
    ...(confirmed ? [[element("b", "", confirmed)]] : []),
    ...shown.labels.map(labelParts),
  ]);
  showList(
    "others",
    detail.other_recordings.map((other) => [otherButton(other, detail, shown)]),
  );
}

const muted = (text) => element("span", "muted", text);

function showList(id, rows) {
  $(id).replaceChildren(...rows.map((parts) => element("li", "", ...parts)));
  $(id).parentElement.hidden = rows.length === 0;
}

function modelParts({ model, links, concerns }) {
  const finding = modelFinding(model);
  const tone = { flagged: "is-murmur", clear: "is-normal", unusable: "is-artifact" }[model.outcome];
  const outcome = element("span", `badge ${tone}`, words.outcomes[model.outcome]);
  const verdict = element("p", `verdict is-${finding}`, words.findings[finding], outcome);
  const drivers = model.drivers.slice(0, DRIVERS_SHOWN).map(({ text, weight }) => {
    const arrow = element("span", weight > 0 ? "is-murmur" : "is-normal", weight > 0 ? "▲" : "▼");
    Object.assign(arrow, { role: "img", ariaLabel: weight > 0 ? words.toward : words.against });
    return element("li", "", arrow, element("span", "", text));
  });
  const more = links.map(({ text, url }) =>
    element("li", "", Object.assign(element("a", "", text), { href: url, target: "_blank" })),
  );
  const reasons = element("ul", "drivers", ...drivers, ...more);
  const heard = concerns
    .filter((each) => each !== finding)
    .map((each) => element("span", "badge attention", words.concerns[each]));
  const remark = element("p", "", remarks(model).join(" · "));
  return [verdict, element("p", "cluster concerns", ...heard), remark, shares(model), reasons];
}

function remarks({ reason, murmur, unusual_sound, early_beats_s, extra_sounds_s }) {
  if (reason) return [reason];
  return [
    murmur && `${words.timings[murmur.timing]}, ${words.loudness[murmur.loudness]}`,
    unusual_sound && words.unusualSound,
    early_beats_s.length && fill(words.earlyBeats, { count: early_beats_s.length }),
    extra_sounds_s.length && fill(words.extraSounds, { count: extra_sounds_s.length }),
  ].filter(Boolean);
}

function shares({ probabilities }) {
  const cells = Object.keys(words.findings)
    .filter((finding) => finding in probabilities)
    .flatMap((finding) => {
      const percent = `${Math.round(100 * probabilities[finding])}%`;
      const bar = element("span", `share is-${finding}`);
      bar.style.setProperty("--share", percent);
      return [element("span", "", words.findings[finding]), bar, element("span", "", percent)];
    });
  return element("div", "shares", ...cells);
}

function labelParts(label) {
  const details = [
    named(label.findings),
    words.timings[label.timing],
    label.grade && fill(words.grade, { grade: words.grades[label.grade] }),
    words.causes[label.cause],
    label.sounds && words.marksCorrected,
  ];
  const text = element(label.is_withdrawn ? "s" : "span", "", details.filter(Boolean).join(", "));
  const by = [label.by, day(label.created_at), label.is_withdrawn && words.undone];
  return [text, element("div", "muted small", by.filter(Boolean).join(" · "))];
}

function otherButton(other, detail, shown) {
  const isThisCheck = other.check_id === detail.recordings[0]?.check_id;
  const finding = other.confirmed ?? (other.model && modelFinding(other.model));
  const text = `${isThisCheck ? words.thisCheck : day(other.recorded_at)} · ${other.site_text}`;
  const said =
    finding &&
    fill(other.confirmed ? "{finding}" : words.byModel, { finding: words.findings[finding] });
  const button = element("button", "tool small", text, said && element("b", "", said));
  button.dataset.recording = other.id;
  button.ariaPressed = other.id === shown.id;
  return button;
}
