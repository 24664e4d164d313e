// Joins the controls to the worklist.
import { MURMUR_FIELDS, showCase } from "./case/case.js";
import { modelFinding } from "./case/context.js";
import { leaveControls } from "./keys.js";
import { $, combinable, fill, named, say, words } from "./page.js";
import { openPlots } from "./sound/plots.js";
import "./sound/pointer.js";
import { viewer } from "./sound/viewer.js";
import { Worklist } from "./case/worklist.js";
import { lockKeys } from "./typing.js";

const worklist = new Worklist();
const listed = (findings) => findings.map((finding) => words.findings[finding]).join(", ");

// One change at a time. A key pressed meanwhile is dropped, so it cannot land on an unseen case.
async function change(action) {
  if ($("bench").ariaBusy === "true") return;
  $("bench").ariaBusy = true;
  const before = worklist.current;
  try {
    // An action that needs no request ends at once, so that an Enter just behind it is not lost.
    const running = action(worklist.current);
    if (running instanceof Promise) await running;
    showCase(worklist.current);
    if (before && worklist.current !== before) startAfresh();
  } catch (error) {
    say(error.message, { failed: true });
    if (worklist.current) showCase(worklist.current);
    else $("finished").hidden = false;
  } finally {
    $("tally").textContent = worklist.answered.size
      ? fill(words.done, { count: worklist.answered.size })
      : "";
    $("bench").ariaBusy = false;
  }
}

function startAfresh() {
  // Whatever is still being typed was meant for the last case.
  leaveControls();
  // On a phone the buttons are far below the age, the symptoms and why it is urgent.
  scrollTo(0, 0);
}

async function send(draft, { mayOverrule = false } = {}) {
  if (draft.unlabelled.length) {
    if (!draft.unlabelled.includes(draft.shown)) draft.shownId = draft.unlabelled[0].id;
    return say(fill(words.unfinished, { site: draft.shown.site_text }), { failed: true });
  }
  const { labels } = draft.answer;
  const unplayed = labels.find(({ recording_id: id }) => !viewer.hasPlayed(id));
  if (unplayed) {
    draft.shownId = unplayed.recording_id;
    return say(words.listenFirst, { failed: true });
  }
  const wasHidden = draft.detail.is_hidden;
  const findings = labels.map((label) => named(label.findings)).join(", ");
  leaveControls();
  lockKeys();
  say(words.sending);
  try {
    await worklist.send({ mayOverrule });
  } catch (error) {
    if (error.code !== "confirmation_needed") throw error;
    $("overrule-text").textContent = error.message;
    $("overrule").showModal();
    return say("");
  }
  const { detail } = draft;
  const step = words.steps[detail.own_reading.step];
  const told = [fill(words.saved, { code: detail.case.code, findings, step })];
  if (detail.known_answer)
    told.push(fill(words.knownAnswer, { finding: listed([detail.known_answer]) }));
  if (wasHidden) {
    told.push(
      fill(words.modelSaid, {
        findings: listed(detail.recordings.map(({ model }) => modelFinding(model))),
      }),
    );
  }
  say(told.join(" "));
  await advance();
}

// The keys are locked anew, since the next case may have been slow to come.
async function advance() {
  await worklist.advance();
  lockKeys();
}

// A finding never sends. The first at a site opens the next site, or after the last, the message.
function give(draft, finding, { stays, isByKey }) {
  if (!viewer.hasPlayed(draft.shownId)) return say(words.listenFirst, { failed: true });
  const { label, shown } = draft;
  // A tap has no Shift, and the murmur's details that follow must not go to the next site.
  const mayAddMore = stays || (!isByKey && combinable.includes(finding));
  const movesOn = !label.findings.length && !mayAddMore;
  draft.toggle(finding);
  const [next] = draft.unlabelled;
  const findings = named(label.findings) || words.unlabelled;
  const told = fill(words.labelled, { site: shown.site_text, finding: findings });
  if (!next) say(`${told} ${words.readyToSend}`);
  else if (movesOn) say(`${told} ${fill(words.nextSite, { site: next.site_text })}`);
  else say(`${told} ${words.chooseNextSite}`);
  if (movesOn && next) draft.shownId = next.id;
  else if (!next && !stays && isByKey) $("details").elements.message.focus();
}

async function consult() {
  await worklist.consult();
  await advance();
}

function useMarkTool(name) {
  const { marks, player } = viewer;
  if (marks.isLocked) return;
  player.pause();
  marks.tools[name](player.timeS);
  if (marks.selected) viewer.reveal(marks.selected.start_s, marks.selected.end_s);
  else viewer.draw();
}

const actions = {
  play: () => viewer.togglePlay(),
  loop: () => viewer.toggleLoop(),
  plots: openPlots,
  help: () => $("help").showModal(),
  editMarks: () => {
    $("mark-tools").hidden = !$("mark-tools").hidden;
    $("edit-marks").ariaExpanded = !$("mark-tools").hidden;
  },
  send: () => change(send),
  // The second half of a double click on Send is no confirmation.
  overrule: ({ detail: clicks }) => {
    if (clicks > 1) return;
    $("overrule").close();
    change((draft) => send(draft, { mayOverrule: true }));
  },
  consult: () => {
    if (!worklist.current) return;
    $("consult-note").value = worklist.current.note;
    $("consult").showModal();
  },
  skip: () => change((draft) => (draft ? worklist.skip() : worklist.advance())),
  undo: () => change(() => worklist.undo()),
  back: () => change(() => worklist.back()),
  again: () => change(() => worklist.advance()),
};

$("bench").addEventListener("click", (event) => {
  const { target, shiftKey: stays, isTrusted } = event;
  const { action, finding, recording, mark } = target.closest("button")?.dataset ?? {};
  if (action) actions[action](event);
  if (finding) change((draft) => give(draft, finding, { stays, isByKey: !isTrusted }));
  if (recording) change((draft) => (draft.shownId = recording));
  if (mark) useMarkTool(mark);
});

$("consult-note").addEventListener("input", ({ target }) => (worklist.current.note = target.value));
$("consult-form").addEventListener("submit", () => change(consult));

$("details").addEventListener("input", ({ target: { name, value } }) => {
  const draft = worklist.current;
  if (!MURMUR_FIELDS.includes(name)) return (draft[name] = value);
  draft.label[name] = value;
  // Describing a murmur says that there is one.
  if (value && !draft.label.findings.includes("murmur")) {
    draft.toggle("murmur");
    showCase(draft);
    say(fill(words.labelled, { site: draft.shown.site_text, finding: named(draft.label.findings) }));
  }
});

for (const type of ["keydown", "pointerdown"])
  addEventListener(type, () => (worklist.activeAt = Date.now()));

const { caseId } = $("bench").dataset;
change(() => (caseId ? worklist.open(caseId) : worklist.advance()));
