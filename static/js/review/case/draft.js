// One open case, and the answer that the reader is putting together for it.
import { combinable } from "../page.js";
import { Marks } from "../sound/marks.js";

const blank = () => ({ findings: [], timing: "", grade: "", cause: "" });
const canCombine = (finding) => combinable.includes(finding);

export class Draft {
  labels = new Map();
  // Each site's findings before they were changed, in order, for undo.
  #earlier = [];
  // For a colleague.
  note = "";
  isSent = false;
  isTaken = false;
  heldAt = Date.now();
  #marks = new Map();

  constructor(detail) {
    this.detail = detail;
    this.step = detail.own_reading?.step ?? "";
    this.message = detail.own_reading?.message ?? "";
    for (const recording of detail.recordings) {
      const standing = recording.labels.filter((label) => !label.is_withdrawn);
      const { findings, timing, grade, cause } = standing.findLast((l) => l.is_own) ?? blank();
      this.labels.set(recording.id, { findings, timing, grade: grade ?? "", cause });
      this.#marks.set(
        recording.id,
        new Marks(recording, standing.findLast((l) => l.sounds)?.sounds),
      );
    }
    const flagged = detail.recordings.find(({ id }) => id === detail.first_recording_id);
    this.shownId = (flagged ?? this.unlabelled[0] ?? this.everything[0])?.id;
  }

  get id() {
    return this.detail.case.id;
  }

  get everything() {
    return [...this.detail.recordings, ...this.detail.other_recordings];
  }

  get shown() {
    return this.everything.find(({ id }) => id === this.shownId);
  }

  // Undefined while a recording is shown only for comparison.
  get label() {
    return this.labels.get(this.shownId);
  }

  get marks() {
    return (
      this.#marks.get(this.shownId) ?? Object.assign(new Marks(this.shown), { isLocked: true })
    );
  }

  // Sites that colleagues have settled may be labelled, but need not be.
  get unlabelled() {
    const { recordings } = this.detail;
    const open = recordings.filter((recording) => recording.is_open);
    const asked = open.length ? open : recordings;
    return asked.filter(({ id }) => !this.labels.get(id).findings.length);
  }

  // Adds a finding to the site on show, or takes it away if it is there.
  toggle(finding) {
    const { findings } = this.label;
    const kept = findings.filter((each) => each !== finding && [each, finding].every(canCombine));
    this.#earlier.push([this.shownId, findings]);
    this.label.findings = findings.includes(finding) ? kept : [...kept, finding];
    // That step was advised for other findings.
    if (this.step === this.detail.own_reading?.step) this.step = "";
    this.isSent = false;
  }

  takeBack() {
    const [id, findings] = this.#earlier.pop() ?? [];
    if (this.labels.has(id)) [this.shownId, this.labels.get(id).findings] = [id, findings];
    return Boolean(id);
  }

  // Take the site's newer view of the case, and keep what the reader has entered.
  update(detail) {
    const fresh = new Draft(detail);
    for (const id of fresh.labels.keys()) {
      if (!this.labels.has(id)) continue;
      fresh.labels.set(id, this.labels.get(id));
      fresh.#marks.set(id, this.#marks.get(id));
    }
    [this.detail, this.labels, this.#marks] = [detail, fresh.labels, fresh.#marks];
    if (!this.shown) this.shownId = fresh.shownId;
  }

  get answer() {
    const labelled = [...this.labels].filter(([, label]) => label.findings.length);
    const labels = labelled.map(([id, label]) => {
      const marks = this.#marks.get(id);
      const sounds = marks.isChanged ? marks.list : null;
      return { ...label, recording_id: id, grade: label.grade || null, sounds };
    });
    return { labels, step: this.step, message: this.message, turn: this.detail.case.turn };
  }
}
