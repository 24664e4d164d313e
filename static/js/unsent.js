// Points someone who closed the page too soon back to the recording that is waiting to be sent.

import { unsentTakes } from "./recorder/outbox.js";

const [take] = await unsentTakes();
if (take) {
  const notice = document.querySelector("[data-unsent]");
  notice.querySelector("a").href = take.pageUrl;
  notice.hidden = false;
}
