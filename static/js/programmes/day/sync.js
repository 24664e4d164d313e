// Sends what was done on this device, in order, and fetches the roster. An entry is marked as
// sent only on the site's receipt, and the site counts one that arrives twice as one.

import { call, takeForm } from "../api.js";
import * as storage from "./storage.js";

const BUSY_PAUSE_MS = 3000;
const IDLE_PAUSE_MS = 20000;
const SIGNED_OUT = [401, 403];
const TRY_LATER = [408, 429];

async function post(entry) {
  const patient = `${entry.api}patients/${entry.patient}/`;
  if (entry.kind === "patient") return call("POST", `${entry.api}patients/`, entry.body);
  if (entry.kind === "consent") return call("POST", `${patient}consent/`, entry.body);
  if (entry.kind === "check") return call("PUT", `${patient}checks/${entry.check}/`, entry.body);
  const wav = await storage.soundOf(entry);
  // Another tab has just sent it.
  if (!wav) return { ok: true };
  const form = takeForm(new Blob([wav], { type: "audio/wav" }), entry.site, entry.settings);
  return call("POST", `${patient}checks/${entry.check}/recordings/`, form);
}

export class Sync {
  list = null;
  entries = [];
  /** `online`, `offline` or `signed_out`. */
  link = "online";
  /** The `group` to keep if the whole roster is too long, and any further `patient`. */
  wanted = {};
  #wake = null;
  #isWanted = false;

  constructor({ account, api }, onChange) {
    Object.assign(this, { account, api, onChange });
    addEventListener("online", () => this.hurry());
    document.addEventListener("visibilitychange", () => this.hurry());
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
    for (const entry of this.unsent) await storage.changeEntry(entry, { refusal: "" });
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
      const isAwaited = this.list?.people.some(({ stage }) => stage === "analysing");
      await new Promise((resolve) => {
        this.#wake = resolve;
        setTimeout(resolve, isAwaited && this.link === "online" ? BUSY_PAUSE_MS : IDLE_PAUSE_MS);
      });
    }
  }

  async #round() {
    await this.load();
    for (const entry of this.unsent.filter(({ refusal }) => !refusal)) {
      const { ok, status, answer } = await post(entry);
      if (SIGNED_OUT.includes(status)) return "signed_out";
      if (status === 0) return "offline";
      // Nothing depends on a take, so one that the site fails on need not hold up the rest.
      if (status === 500 && entry.kind === "take") continue;
      // A busy site can still give results for what it has.
      if (TRY_LATER.includes(status) || status >= 500) break;
      await storage.changeEntry(
        entry,
        ok ? { isSent: true } : { refusal: answer.detail || `${status}` },
      );
      this.link = "online";
      await this.load();
    }
    return this.#fetchList();
  }

  async #fetchList() {
    const { account, api } = this;
    const covered = this.entries.filter((entry) => entry.isSent && entry.api === api);
    const { ok, status, answer } = await call(
      "GET",
      `${api}day/?${new URLSearchParams(this.wanted)}`,
    );
    if (SIGNED_OUT.includes(status) || (ok && `${answer.account}` !== account)) return "signed_out";
    if (!ok && status !== 404) return "offline";
    // Someone who has left the team keeps none of its roster.
    const list = ok ? answer : { people: [], groups: [], devices: [] };
    await storage.storeList({ ...list, account, api }, covered);
    await this.load();
    return "online";
  }
}
