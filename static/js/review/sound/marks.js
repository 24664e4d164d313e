// One recording's S1 and S2 marks, as the reader corrects them.
import { clamp } from "../page.js";

const SHORTEST_S = 0.02;
const USUAL_S = 0.1;
const NUDGE_S = 0.01;
// With no marks to go by, a "beat" is a second.
const FALLBACK_BEAT_S = 1;
// A loop starts just before S1, where it is quiet, so that the joint does not click.
const LEAD_S = 0.04;
const rounded = (timeS) => Math.round(timeS * 1000) / 1000;
const other = (kind) => (kind === "S1" ? "S2" : "S1");

export class Marks {
  selected = null;

  constructor({ sounds, duration_s }, corrected) {
    this.original = sounds;
    this.durationS = duration_s;
    this.list = structuredClone(corrected ?? sounds);
  }

  get isChanged() {
    return JSON.stringify(this.list) !== JSON.stringify(this.original);
  }

  // The start and end of the beat at `timeS`, or of the one `offset` beats from it.
  beat(timeS, offset = 0) {
    const starts = this.list
      .filter((m) => m.kind === "S1")
      .map((m) => Math.max(0, m.start_s - LEAD_S));
    if (starts.length < 2) {
      const start = clamp(timeS + offset * FALLBACK_BEAT_S, 0, this.durationS - FALLBACK_BEAT_S);
      return [start, Math.min(start + FALLBACK_BEAT_S, this.durationS)];
    }
    const index = clamp(
      starts.findLastIndex((at) => at <= timeS + 0.001) + offset,
      0,
      starts.length - 2,
    );
    return [starts[index], Math.max(starts[index + 1], starts[index] + USUAL_S)];
  }

  // `edge` is "start_s" or "end_s", or null for the whole mark.
  move(mark, edge, byS) {
    const low = edge === "end_s" ? mark.start_s + SHORTEST_S - mark.end_s : -mark.start_s;
    const high =
      edge === "start_s" ? mark.end_s - SHORTEST_S - mark.start_s : this.durationS - mark.end_s;
    const shiftS = clamp(byS, low, high);
    for (const name of edge ? [edge] : ["start_s", "end_s"])
      mark[name] = rounded(mark[name] + shiftS);
    this.list.sort((a, b) => a.start_s - b.start_s);
  }

  // Each is a button under the viewer. They are given the playhead's time.
  tools = {
    previous: (timeS) => this.#step(timeS, -1),
    next: (timeS) => this.#step(timeS, 1),
    earlier: () => this.selected && this.move(this.selected, null, -NUDGE_S),
    later: () => this.selected && this.move(this.selected, null, NUDGE_S),
    swap: () => this.selected && (this.selected.kind = other(this.selected.kind)),
    swapAll: () => this.list.forEach((mark) => (mark.kind = other(mark.kind))),
    remove: () => {
      this.list = this.list.filter((mark) => mark !== this.selected);
      this.selected = null;
    },
    add: (timeS) => {
      const before = this.list.findLast((mark) => mark.start_s < timeS);
      this.selected = { kind: other(before?.kind ?? "S2"), start_s: 0, end_s: USUAL_S };
      this.list.push(this.selected);
      this.move(this.selected, null, timeS - USUAL_S / 2);
    },
    reset: () => {
      this.list = structuredClone(this.original);
      this.selected = null;
    },
  };

  #step(timeS, by) {
    const near = Math.max(
      0,
      this.list.findIndex((mark) => mark.end_s >= timeS),
    );
    const index = this.selected ? this.list.indexOf(this.selected) + by : near;
    this.selected = this.list[clamp(index, 0, this.list.length - 1)] ?? null;
  }
}
