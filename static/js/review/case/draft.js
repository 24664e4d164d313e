// One open case, and the answer that the reader is putting together for it.
import { Marks } from "../sound/marks.js";

const blank = () => ({ finding: "", timing: "", grade: "", cause: "" });

export class Draft {
  labels = new Map();
  // The recordings labelled since it was opened, in order, for undo.
  given = [];
  isSent = false;
  wasEverSent = false;
  isTaken = false;
  heldAt = Date.now();
  #marks = new Map();

  constructor(detail) {
    this.detail = detail;
    this.step = detail.own_reading?.step ?? "";
    this.message = detail.own_reading?.message ?? "";
    for (const recording of detail.recordings) {
      const standing = recording.labels.filter((label) => !label.is_withdrawn);
      const { finding, timing, grade, cause } = standing.findLast((l) => l.is_own) ?? blank();
      this.labels.set(recording.id, { finding, timing, grade: grade ?? "", cause });
      this.#marks.set(
        recording.id,
        new Marks(recording, standing.findLast((l) => l.sounds)?.sounds),
      );
    }
    this.shownId = (this.unlabelled[0] ?? detail.recordings[0] ?? this.everything[0])?.id;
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
    return (open.length ? open : recordings).filter(({ id }) => !this.labels.get(id).finding);
  }

  // Whether to send at once. Advice that was written for other findings needs a look first.
  give(finding, { toRest }) {
    const wasUnfinished = this.unlabelled.length > 0;
    const { own_reading } = this.detail;
    const hasOldAdvice = (this.wasEverSent || own_reading) && (this.step || this.message);
    const ids = [this.shownId, ...(toRest ? this.unlabelled.map(({ id }) => id) : [])];
    this.setFinding(ids, finding);
    const [next] = this.unlabelled;
    if (next) this.shownId = next.id;
    return !next && !hasOldAdvice && (wasUnfinished || toRest || this.labels.size === 1);
  }

  setFinding(ids, finding) {
    const isChange = ids.some((id) => this.labels.get(id).finding !== finding);
    if (isChange && this.step === this.detail.own_reading?.step) this.step = "";
    for (const id of ids) this.labels.get(id).finding = finding;
    this.given.push(ids);
    this.isSent = false;
  }

  takeBack() {
    const ids = this.given.pop() ?? [];
    for (const id of ids) if (this.labels.has(id)) this.labels.get(id).finding = "";
    if (this.labels.has(ids[0])) this.shownId = ids[0];
    return ids.length > 0;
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
    const labelled = [...this.labels].filter(([, label]) => label.finding);
    const labels = labelled.map(([id, label]) => {
      const marks = this.#marks.get(id);
      const sounds = marks.isChanged ? marks.list : null;
      return { ...label, recording_id: id, grade: label.grade || null, sounds };
    });
    return { labels, step: this.step, message: this.message, turn: this.detail.case.turn };
  }
}
