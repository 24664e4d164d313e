// Puts a draft on the page.
import { drawWaveform } from "../../player/waveform.js";
import { modelFinding, showContext } from "./context.js";
import { RATE_HZ } from "../../player/filters.js";
import { $, element, fill, named, words } from "../page.js";
import { viewer } from "../sound/viewer.js";
import { trackOf } from "../../player/tracks.js";

const URGENCY_TONES = { urgent: "urgent", soon: "attention", routine: "neutral" };
// A few beats of every site, so that they can be compared at a glance.
const STRIP_S = 2;
const STRIPS_TRIED = 24;
export const MURMUR_FIELDS = ["timing", "grade", "cause"];

export function showCase(draft) {
  $("case").hidden = !draft?.shown;
  $("finished").hidden = Boolean(draft);
  $("case-facts").replaceChildren(...(draft ? facts(draft) : []));
  $("case-title").textContent = draft ? fill(words.case, draft.detail.case) : words.workbench;
  const path = draft ? `cases/${draft.id}/` : "next/";
  history.replaceState(null, "", $("bench").dataset.pages + path + location.search);
  if (!draft?.shown) return viewer.show(null, null);
  $("case-notice").textContent = noticeFor(draft);
  $("case-notice").hidden = !noticeFor(draft);
  $("case-alerts").replaceChildren(...alerts(draft.detail));
  const focused = document.activeElement.dataset.recording;
  $("sites").replaceChildren(...draft.detail.recordings.map((each, i) => site(draft, each, i)));
  showContext(draft);
  if (focused) document.querySelector(`button[data-recording="${focused}"]`)?.focus();
  showAnswer(draft);
  viewer.show(draft.shown, draft.marks);
}

function facts({ detail, shown }) {
  const { urgency, kind_text, stage, stage_text } = detail.case;
  const badge = (tone, text) => element("span", `badge ${tone}`, text);
  const rate = shown?.heart_rate_bpm && fill(words.bpm, { rate: Math.round(shown.heart_rate_bpm) });
  const person = [detail.age_group || words.noAge, shown?.device_text, rate];
  return [
    urgency !== "routine" && badge(URGENCY_TONES[urgency], words.urgencies[urgency]),
    badge("", kind_text),
    stage !== "first" && badge("neutral", stage_text),
    shown?.is_simulated && badge("neutral", words.simulated),
    element("b", "", person.filter(Boolean).join(" · ")),
    ...detail.symptoms.map(({ text, is_warning }) =>
      badge(is_warning ? "urgent" : "attention", text),
    ),
  ].filter(Boolean);
}

function alerts({ urgent_reasons, consultations, overruled }) {
  const alert = (tone, title, text) =>
    element("p", `notice ${tone}`, element("b", "", title), " ", text);
  return [
    urgent_reasons.length && alert("urgent", words.urgentBecause, `${urgent_reasons.join(". ")}.`),
    ...consultations.map(({ by, note }) => alert("", fill(words.asked, { by }), note)),
    ...overruled.map(({ site_text: site, given, confirmed }) => {
      const findings = { site, given: named(given), confirmed: named(confirmed) };
      return alert("attention", words.overruled, fill(words.overruledAt, findings));
    }),
  ].filter(Boolean);
}

function noticeFor({ detail, label, isTaken }) {
  if (!label) return words.forComparison;
  if (detail.known_answer)
    return fill(words.knownAnswer, { finding: words.findings[detail.known_answer] });
  if (isTaken) return words.taken;
  if (detail.own_reading) return words.revising;
  return detail.case.stage === "settled" ? words.settled : "";
}

function hint({ model, concerns }) {
  if (!model) return words.unlabelled;
  const heard = concerns.map((each) => words.concerns[each]).join(", ");
  return fill(words.byModel, { finding: heard || words.findings[modelFinding(model)] });
}

function site(draft, recording, index) {
  const { findings } = draft.labels.get(recording.id);
  const needed = draft.unlabelled.includes(recording);
  const state = findings.length
    ? element("span", `badge is-${findings[0]}`, named(findings))
    : element("span", "pending", needed ? hint(recording) : words.settledSite);
  const strip = document.createElementNS("http://www.w3.org/2000/svg", "svg");
  strip.ariaHidden = true;
  const button = element(
    "button",
    "site",
    element("kbd", "", `${index + 1}`),
    element("span", "", recording.site_text),
    state,
    strip,
  );
  Object.assign(button.dataset, { recording: recording.id, key: index + 1 });
  button.ariaPressed = recording.id === draft.shownId;
  trackOf(recording, "plain").then(
    (track) => drawStrip(strip, track, recording),
    () => {},
  );
  return button;
}

// Of the stretches that start at an S1, the one with the most ordinary peak: no knock, no lift-off.
function drawStrip(svg, track, { sounds }) {
  const spanS = Math.min(Math.max(STRIP_S, svg.clientWidth / 110), track.durationS);
  const starts = sounds
    .filter((s) => s.kind === "S1" && s.start_s + spanS < track.durationS)
    .map((s) => s.start_s);
  const stretches = (starts.length ? starts.slice(0, STRIPS_TRIED) : [0]).map((at) => {
    const startS = Math.max(0, at - 0.05);
    const samples = track.seen.subarray(startS * RATE_HZ, (startS + spanS) * RATE_HZ);
    return { startS, peak: samples.reduce((most, value) => Math.max(most, Math.abs(value)), 0.01) };
  });
  const { startS, peak } = stretches.sort((a, b) => a.peak - b.peak)[
    Math.floor(stretches.length / 4)
  ];
  drawWaveform(svg, { track, startS, spanS }, { gain: 1 / peak });
}

function showAnswer(draft) {
  const { label } = draft;
  for (const button of document.querySelectorAll("[data-finding]")) {
    button.ariaPressed = Boolean(label?.findings.includes(button.dataset.finding));
    button.disabled = !label || draft.isTaken;
  }
  const fields = $("details").elements;
  for (const name of MURMUR_FIELDS)
    Object.assign(fields[name], { value: label?.[name] ?? "", disabled: !label });
  fields.step.value = draft.step;
  fields.message.value = draft.message;
  $("edit-marks").disabled = !label;
}
