// Sends what an earlier visit left on this device, and says what became of it.

import { sendUnsent, takeOverSending } from "./app/sender.js";
import { dropReceipt, hasReceipt, unsentTakes } from "./recorder/outbox.js";
import { show } from "./showing.js";

const notice = document.querySelector("[data-outbox]");
const link = (state) => notice.querySelector(`[data-unsent=${state}] a`);
// The recorder sends its own takes, and shows how that goes.
const isRecorder = Boolean(notice.closest(".recorder"));

async function tell() {
  const [take] = isRecorder ? [] : await unsentTakes();
  const states = [take && "waiting", (await hasReceipt()) && "sent"].filter(Boolean);
  if (take) link("waiting").href = take.pageUrl;
  show(notice, "unsent", states.at(-1));
  notice.hidden = !states.length;
  return take;
}

async function send() {
  if (!(await tell())) return;
  await sendUnsent(notice.dataset.outbox).catch(() => {});
  tell();
}

link("sent").onclick = async (event) => {
  event.preventDefault();
  await dropReceipt();
  location.assign(link("sent").href);
};
addEventListener("online", send);
// The service worker may be sending at this moment.
if (isRecorder) await takeOverSending();
send();
