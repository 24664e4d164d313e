// Joins the controls to the sitting.
import { MURMUR_FIELDS, showCase } from "./case.js";
import { modelFinding } from "./context.js";
import "./keys.js";
import { $, fill, say, words } from "./page.js";
import { openPlots } from "./plots.js";
import "./pointer.js";
import { scope } from "./scope.js";
import { Sitting } from "./sitting.js";

const sitting = new Sitting();
const listed = (findings) => findings.map((finding) => words.findings[finding]).join(", ");

// One change at a time. A key pressed meanwhile is dropped, so it cannot land on an unseen case.
async function change(action) {
  if ($("bench").ariaBusy === "true") return;
  $("bench").ariaBusy = true;
  try {
    await action(sitting.current);
    showCase(sitting.current);
  } catch (error) {
    say(error.message, { failed: true });
    if (sitting.current) showCase(sitting.current);
    else $("finished").hidden = false;
  } finally {
    $("tally").textContent = sitting.answered.size
      ? fill(words.done, { count: sitting.answered.size })
      : "";
    $("bench").ariaBusy = false;
  }
}

async function send(draft) {
  if (draft.unlabelled.length) return say(words.unfinished, { failed: true });
  const wasHidden = draft.dossier.is_hidden;
  const findings = listed(draft.answer.labels.map(({ finding }) => finding));
  const { dossier } = await sitting.send();
  const step = words.steps[dossier.own_reading.step];
  const told = [fill(words.saved, { code: dossier.case.code, findings, step })];
  if (dossier.known_answer)
    told.push(fill(words.knownAnswer, { finding: listed([dossier.known_answer]) }));
  if (wasHidden) {
    told.push(
      fill(words.modelSaid, {
        findings: listed(dossier.recordings.map(({ model }) => modelFinding(model))),
      }),
    );
  }
  say(told.join(" "));
  await sitting.advance();
}

async function give(draft, finding, toRest) {
  say(fill(words.labelled, { site: draft.shown.site_text, finding: words.findings[finding] }));
  if (draft.give(finding, { toRest })) await send(draft);
  else if (!draft.unlabelled.length) say(words.checkAdvice);
}

function useMarkTool(name) {
  const { marks, player } = scope;
  if (marks.isLocked) return;
  player.pause();
  marks.tools[name](player.timeS);
  if (marks.selected) scope.reveal(marks.selected.start_s, marks.selected.end_s);
  else scope.draw();
}

const actions = {
  play: () => scope.togglePlay(),
  loop: () => scope.toggleLoop(),
  plots: openPlots,
  help: () => $("help").showModal(),
  editMarks: () => {
    $("mark-tools").hidden = !$("mark-tools").hidden;
    $("edit-marks").ariaExpanded = !$("mark-tools").hidden;
  },
  send: () => change(send),
  skip: () => change((draft) => (draft ? sitting.skip() : sitting.advance())),
  undo: () => change(() => sitting.undo()),
  back: () => change(() => sitting.back()),
  again: () => change(() => sitting.advance()),
};

$("bench").addEventListener("click", ({ target, shiftKey }) => {
  const { action, finding, recording, mark } = target.closest("button")?.dataset ?? {};
  if (action) actions[action]();
  if (finding) change((draft) => give(draft, finding, shiftKey));
  if (recording) change((draft) => (draft.shownId = recording));
  if (mark) useMarkTool(mark);
});

$("details").addEventListener("input", ({ target: { name, value } }) => {
  const draft = sitting.current;
  if (!MURMUR_FIELDS.includes(name)) return (draft[name] = value);
  draft.label[name] = value;
  // Describing a murmur says that there is one.
  if (value && draft.label.finding !== "murmur") {
    draft.setFinding([draft.shownId], "murmur");
    showCase(draft);
  }
});

for (const type of ["keydown", "pointerdown"])
  addEventListener(type, () => (sitting.activeAt = Date.now()));

const { caseId } = $("bench").dataset;
change(() => (caseId ? sitting.open(caseId) : sitting.advance()));
