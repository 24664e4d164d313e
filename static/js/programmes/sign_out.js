// Clears a screening day from this device at sign-out. Every page loads it once a day was opened.

import { forgetAll, forgetLists, unsentCount } from "./day/storage.js";

const { signOut, dayWorker, account, warning } = document.querySelector("[data-sign-out]").dataset;

async function forgetPage() {
  const scope = new URL(".", new URL(dayWorker, location)).href;
  const registrations = (await navigator.serviceWorker?.getRegistrations()) ?? [];
  await registrations.find((each) => each.scope === scope)?.unregister();
  await window.caches?.delete("lubdub-day");
}

async function leave(form) {
  if ((await unsentCount(account).catch(() => 0)) && !confirm(warning)) return;
  await Promise.allSettled([forgetAll(account), forgetPage()]);
  localStorage.removeItem("screening-day");
  form.submit();
}

document.addEventListener("submit", (event) => {
  if (new URL(event.target.getAttribute("action") ?? "", location).pathname !== signOut) return;
  event.preventDefault();
  leave(event.target);
});

// A session can also just run out. The roster goes then, and unsent work waits for its owner.
await Promise.allSettled([forgetLists({ except: account }), account || forgetPage()]);
