// The run of cases: the one that is open, those before it, and the next, leased and loaded.
import { call } from "../api.js";
import { Draft } from "./draft.js";
import { fill, say, selection, words } from "../page.js";
import { preferences } from "../preferences.js";
import { trackOf } from "../../player/tracks.js";

const RENEW_MS = 45_000;
// A reader who has walked away stops renewing, so that their cases return to the queue.
const IDLE_MS = 5 * 60_000;
const isGone = (error) => error.code === "case_taken" || error.code === "not_found";
const wantsLease = ({ detail }) => detail.case.stage !== "settled" && !detail.own_reading;

export class Worklist {
  current = null;
  answered = new Set();
  activeAt = Date.now();
  #behind = [];
  #ahead = [];
  #preloading = Promise.resolve();

  constructor() {
    setInterval(() => Date.now() - this.activeAt < IDLE_MS && this.#renew(), RENEW_MS);
    addEventListener("pagehide", () => this.#handBack());
  }

  get #open() {
    return [this.current, ...this.#ahead].filter(Boolean);
  }

  async open(caseId) {
    this.current = new Draft(await call("GET", `cases/${caseId}/`));
    await this.#hold(this.current);
    this.#preload();
  }

  async advance() {
    if (!this.#ahead.length) await this.#preloading;
    // What was preloaded may be stale after a pause, and its lease may have run out.
    while (this.#ahead.length && !(await this.#isStillOurs(this.#ahead[0]))) this.#ahead.shift();
    if (!this.#ahead.length) await this.#takeNext();
    if (this.current) this.#behind.push(this.current);
    this.current = this.#ahead.shift() ?? null;
    this.#preload();
  }

  async send({ mayOverrule }) {
    const draft = this.current;
    const answer = { ...draft.answer, may_overrule: mayOverrule };
    draft.update(await call("POST", `cases/${draft.id}/answer/`, answer));
    draft.isSent = true;
    this.answered.add(draft.id);
    return draft;
  }

  async skip() {
    if (wantsLease(this.current) && !this.current.isTaken) {
      await call("POST", `cases/${this.current.id}/skip/`).catch((error) => {
        if (!isGone(error)) throw error;
      });
      say(fill(words.skipped, this.current.detail.case));
    }
    await this.advance();
  }

  async consult() {
    await call("POST", `cases/${this.current.id}/consult/`, { note: this.current.note });
    say(fill(words.consulted, this.current.detail.case));
  }

  async back() {
    const draft = this.#behind.pop();
    if (!draft) return say(words.nothingBack);
    this.#returnTo(draft);
    draft.update(await call("GET", `cases/${draft.id}/`));
    await this.#hold(draft);
  }

  // First the labels given in the open case, then the answer that was sent last.
  async undo() {
    if (!this.current?.isSent && this.current?.takeBack()) return say("");
    const draft = [...this.#behind, this.current].findLast((each) => each?.isSent);
    if (!draft) return say(words.nothingToUndo);
    draft.update(await call("POST", `cases/${draft.id}/undo/`));
    draft.isSent = false;
    draft.takeBack();
    this.answered.delete(draft.id);
    this.#behind = this.#behind.filter((each) => each !== draft);
    if (draft !== this.current) this.#returnTo(draft);
    say(fill(words.withdrawn, draft.detail.case));
  }

  #returnTo(draft) {
    if (this.current) this.#ahead.unshift(this.current);
    this.current = draft;
  }

  async #takeNext() {
    const besides = this.#open.map(({ id }) => id).slice(0, 100);
    const detail = await call("POST", "next/", { ...selection, besides });
    if (!detail || this.#open.some(({ id }) => id === detail.case.id)) return;
    this.#ahead.push(new Draft(detail));
    for (const recording of detail.recordings)
      trackOf(recording, preferences.filter).catch(() => {});
  }

  // A failure here is met again, and reported, when the case is needed.
  #preload() {
    if (this.current && !this.#ahead.length) this.#preloading = this.#takeNext().catch(() => {});
  }

  async #hold(draft) {
    if (!wantsLease(draft)) return;
    try {
      const { turn } = draft.detail.case;
      const lease = await call("POST", `cases/${draft.id}/lease/`, { turn });
      Object.assign(draft, { isTaken: false, heldAt: Date.now() });
      if (lease.turn !== turn) draft.update(await call("GET", `cases/${draft.id}/`));
    } catch (error) {
      if (!isGone(error)) throw error;
      draft.isTaken = true;
    }
  }

  async #isStillOurs(draft) {
    if (Date.now() - draft.heldAt > RENEW_MS * 1.5) await this.#hold(draft);
    return !draft.isTaken;
  }

  async #renew() {
    const wasTaken = this.current?.isTaken;
    await Promise.allSettled(this.#open.map((draft) => this.#hold(draft)));
    if (this.current?.isTaken && !wasTaken) {
      say(fill(words.lost, this.current.detail.case), { failed: true });
    }
  }

  #handBack() {
    for (const { id } of this.#open) {
      call("DELETE", `cases/${id}/lease/`, undefined, { keepalive: true }).catch(() => {});
    }
  }
}
