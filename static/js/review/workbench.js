// Joins the controls to the worklist.
import { MURMUR_FIELDS, showCase } from "./case/case.js";
import { modelFinding } from "./case/context.js";
import "./keys.js";
import { $, fill, say, words } from "./page.js";
import { openPlots } from "./sound/plots.js";
import "./sound/pointer.js";
import { viewer } from "./sound/viewer.js";
import { Worklist } from "./case/worklist.js";

const worklist = new Worklist();
const listed = (findings) => findings.map((finding) => words.findings[finding]).join(", ");

// One change at a time. A key pressed meanwhile is dropped, so it cannot land on an unseen case.
async function change(action) {
  if ($("bench").ariaBusy === "true") return;
  $("bench").ariaBusy = true;
  try {
    await action(worklist.current);
    showCase(worklist.current);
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

async function send(draft) {
  if (draft.unlabelled.length) return say(words.unfinished, { failed: true });
  const wasHidden = draft.detail.is_hidden;
  const findings = listed(draft.answer.labels.map(({ finding }) => finding));
  const { detail } = await worklist.send();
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
  await worklist.advance();
}

async function give(draft, finding, toRest) {
  say(fill(words.labelled, { site: draft.shown.site_text, finding: words.findings[finding] }));
  if (draft.give(finding, { toRest })) await send(draft);
  else if (!draft.unlabelled.length) say(words.checkAdvice);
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
  skip: () => change((draft) => (draft ? worklist.skip() : worklist.advance())),
  undo: () => change(() => worklist.undo()),
  back: () => change(() => worklist.back()),
  again: () => change(() => worklist.advance()),
};

$("bench").addEventListener("click", ({ target, shiftKey }) => {
  const { action, finding, recording, mark } = target.closest("button")?.dataset ?? {};
  if (action) actions[action]();
  if (finding) change((draft) => give(draft, finding, shiftKey));
  if (recording) change((draft) => (draft.shownId = recording));
  if (mark) useMarkTool(mark);
});

$("details").addEventListener("input", ({ target: { name, value } }) => {
  const draft = worklist.current;
  if (!MURMUR_FIELDS.includes(name)) return (draft[name] = value);
  draft.label[name] = value;
  // Describing a murmur says that there is one.
  if (value && draft.label.finding !== "murmur") {
    draft.setFinding([draft.shownId], "murmur");
    showCase(draft);
  }
});

for (const type of ["keydown", "pointerdown"])
  addEventListener(type, () => (worklist.activeAt = Date.now()));

const { caseId } = $("bench").dataset;
change(() => (caseId ? worklist.open(caseId) : worklist.advance()));
