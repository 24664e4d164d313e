// The screen while a kept take is on its way. The take stays in the outbox until it has arrived.

import { send } from "../sending.js";
import { show } from "../showing.js";
import { hold, release } from "./outbox.js";

function formFor(take, file, csrf) {
  const body = new FormData();
  body.set("csrfmiddlewaretoken", csrf);
  body.set("audio", file, "heart.wav");
  body.set("attempt", take.key);
  body.set("site", take.site);
  body.set("device", matchMedia("(pointer: coarse)").matches ? "phone" : "other");
  body.set("capture_settings", JSON.stringify(take.settings));
  return body;
}

/** Resolves to the recording's id, or to null if its owner throws it away. */
export async function deliver(stage, take, { addUrl, csrf }) {
  const find = (selector) => stage.querySelector(selector);
  const file = new Blob([take.wav], { type: "audio/wav" });
  const saveUrl = (find("[data-save]").href = URL.createObjectURL(file));
  show(stage, "sending", "busy");
  await hold(take);
  const id = await new Promise((resolve) => {
    let sending;
    async function start() {
      sending?.abort();
      const { signal } = (sending = new AbortController());
      show(stage, "sending", "busy");
      const answer = await send(addUrl, formFor(take, file, csrf), {
        signal,
        onProgress: (share) => (find("progress").value = share),
        onOffline: () => signal.aborted || show(stage, "sending", "offline"),
      });
      if (answer.state === "sent") return resolve(answer.id);
      if (signal.aborted) return;
      find("[data-detail]").textContent = answer.detail ?? "";
      show(stage, "sending", answer.state);
    }
    find("[data-do=resend]").onclick = start;
    find("[data-do=discard]").onclick = () => {
      sending.abort();
      resolve(null);
    };
    start();
  });
  show(stage, "sending", "busy");
  find("progress").removeAttribute("value");
  URL.revokeObjectURL(saveUrl);
  await release(take);
  return id;
}
