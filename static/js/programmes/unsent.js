// Says on every other page that a screening day has not all been sent from this device.

import { show } from "../showing.js";
import { unsentEntries } from "./day/storage.js";

const ID = /[0-9a-f-]{36}/;
const template = document.querySelector("[data-unsent-day]");
const notice = template.content.firstElementChild.cloneNode(true);

async function draw() {
  const unsent = await unsentEntries().catch(() => []);
  const own = unsent.filter(({ account }) => account === template.dataset.account);
  // The day's own page counts its owner's.
  const shown = own.length && !document.querySelector(".day") ? own : unsent.filter((each) => !own.includes(each));
  if (!shown.length) return notice.remove();
  const link = notice.querySelector("a");
  link.href = link.getAttribute("href").replace(ID, shown[0].api.match(ID)[0]);
  notice.querySelector("b").textContent = shown.filter(({ kind }) => kind === "take").length;
  show(notice, "whose", shown === own ? "own" : "other");
  document.querySelector("main").prepend(notice);
}

document.addEventListener("visibilitychange", draw);
draw();
