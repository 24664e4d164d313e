// Sends takes one after another. Each stays in the outbox until it has arrived.

import { sendLater } from "../app/sender.js";
import { pause, send } from "../sending.js";
import { show } from "../showing.js";
import { showEarlyAdvice } from "./early-advice.js";
import { formFor, hold, release, wavOf } from "./outbox.js";

const OFFLINE_PAUSE_MS = 5000;

export class Delivery {
  takes = [];
  #sending = null;

  /** `onEnd(take, answer)` is called for each take, with no answer if it was thrown away. */
  constructor(stage, { addUrl, sessionUrl }, onEnd) {
    Object.assign(this, { stage, addUrl, sessionUrl, onEnd });
    this.find("[data-do=resend]").onclick = () => this.#start();
    this.find("[data-do=discard]").onclick = () => this.takes.length && this.#end(null);
  }

  find(selector) {
    return this.stage.querySelector(selector);
  }

  add(take) {
    showEarlyAdvice(this.stage, [...this.takes, take].flatMap(({ reported }) => reported ?? []));
    if (this.takes.push(take) === 1) this.#start();
  }

  async #start() {
    this.#sending?.abort();
    const [take] = this.takes;
    if (!take) return;
    const { signal } = (this.#sending = new AbortController());
    URL.revokeObjectURL(this.find("[data-save]").href);
    this.find("[data-save]").href = URL.createObjectURL(wavOf(take));
    show(this.stage, "sending", "busy");
    const onOffline = () => {
      if (signal.aborted) return;
      show(this.stage, "sending", "offline");
      sendLater();
    };
    const csrf = await this.#token(onOffline, signal);
    const answer = await send(take.addUrl ?? this.addUrl, formFor(take, csrf), {
      signal,
      onOffline,
      onProgress: (share) => (this.find("progress").value = share),
    });
    if (signal.aborted) return;
    if (answer.state === "sent") return this.#end(answer);
    this.find("[data-detail]").textContent = answer.detail ?? "";
    show(this.stage, "sending", answer.state);
  }

  async #token(onOffline, signal) {
    while (!signal.aborted) {
      try {
        return (await (await fetch(this.sessionUrl, { signal })).json()).csrf;
      } catch {
        onOffline();
        await pause(OFFLINE_PAUSE_MS, signal);
      }
    }
  }

  async #end(answer) {
    this.#sending.abort();
    const take = this.takes.shift();
    show(this.stage, "sending", "busy");
    this.find("progress").removeAttribute("value");
    // The first take of a sitting makes the check that the others join.
    const joining = this.takes.filter(({ sitting }) => answer && sitting === take.sitting);
    for (const other of joining) other.addUrl = answer.urls.add;
    this.#start();
    await Promise.all([...joining.map(hold), release(take)]);
    this.onEnd(take, answer);
  }
}
