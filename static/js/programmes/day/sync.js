// Keeps the page in step with the site: sends what waits, and fetches the roster.

import { call } from "../api.js";
import { sendLater } from "./offline.js";
import { sendEntries, SIGNED_OUT } from "./sending.js";
import * as storage from "./storage.js";

const PAUSES_MS = { awaiting: 3000, online: 20000, signed_out: 20000, busy: 60000 };
// One lost answer costs the first of these. The pause doubles while nothing gets through.
const [FIRST_RETRY_MS, LAST_RETRY_MS] = [500, 20000];
// A whole day takes long to send. Its count moves this often, and its results come meanwhile.
const [REDRAW_MS, RELIST_MS] = [1000, 30000];

export class Sync {
  list = null;
  entries = [];
  /** `online`, `busy`, `offline` or `signed_out`. */
  link = "online";
  /** The `group` to keep if the whole roster is too long, and any further `patient`. */
  wanted = {};
  #wake = null;
  #isWanted = false;
  #retryMs = FIRST_RETRY_MS;
  #loadedAt = 0;
  #listedAt = performance.now();

  constructor({ account, api }, onChange) {
    Object.assign(this, { account, api, onChange });
    addEventListener("online", () => this.hurry());
    document.addEventListener("visibilitychange", () => (this.#handOver(), this.hurry()));
  }

  get unsent() {
    return this.entries.filter((entry) => !entry.isSent);
  }

  async load() {
    [this.list, this.entries] = await Promise.all([
      storage.storedList(this.account, this.api),
      storage.entriesOf(this.account),
    ]);
    this.onChange();
    this.#loadedAt = performance.now();
  }

  /** Rejects if the device could not save them. */
  async add(entries) {
    await storage.addEntries(
      entries.map((each) => ({ ...each, account: this.account, api: this.api })),
    );
    await this.load();
    this.hurry();
  }

  async retryRefused() {
    for (const entry of this.unsent.filter(({ refusal }) => refusal))
      await storage.changeEntry(entry, { refusal: "" });
    await this.load();
    this.hurry();
  }

  hurry() {
    this.#isWanted = true;
    this.#wake?.();
  }

  async run() {
    for (;;) {
      this.#isWanted = false;
      // A failed write to the device changes nothing, and the next round tries again.
      this.link = await this.#round().catch(() => "offline");
      this.onChange();
      if (this.#isWanted) continue;
      this.#handOver();
      await new Promise((resolve) => {
        this.#wake = resolve;
        setTimeout(resolve, this.#pauseMs());
      });
    }
  }

  /** The page may be closed at any time. */
  #handOver() {
    if (this.unsent.some(({ refusal }) => !refusal)) sendLater();
  }

  #pauseMs() {
    const isAwaited = this.list?.people.some(({ stage }) => stage === "analysing");
    if (this.link === "online" && isAwaited) return PAUSES_MS.awaiting;
    if (this.link !== "offline") return PAUSES_MS[this.link];
    const pauseMs = this.#retryMs;
    this.#retryMs = Math.min(2 * pauseMs, LAST_RETRY_MS);
    return pauseMs;
  }

  async #round() {
    await this.load();
    const link = await sendEntries(this.entries, () => this.#afterSent());
    if (link === "offline" || link === "signed_out") return link;
    // A busy site can still give results for what it has.
    const listing = await this.#fetchList();
    return listing === "online" ? link : listing;
  }

  async #afterSent() {
    [this.link, this.#retryMs] = ["online", FIRST_RETRY_MS];
    if (performance.now() - this.#listedAt > RELIST_MS) await this.#fetchList();
    else if (performance.now() - this.#loadedAt > REDRAW_MS) await this.load();
  }

  async #fetchList() {
    const { account, api } = this;
    await this.load();
    const covered = this.entries.filter((entry) => entry.isSent && entry.api === api);
    const url = `${api}day/?${new URLSearchParams(this.wanted)}`;
    const { ok, status, answer } = await call("GET", url, undefined, account);
    this.#listedAt = performance.now();
    if (SIGNED_OUT.includes(status)) return "signed_out";
    if (!ok && status !== 404) return "offline";
    // Someone who has left the team keeps none of its roster.
    const list = ok ? answer : { people: [], groups: [], devices: [] };
    await storage.storeList({ ...list, account, api }, covered);
    await this.load();
    return "online";
  }
}
