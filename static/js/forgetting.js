// Deleting everything includes the takes that only this device holds.

import { releaseAll } from "./recorder/outbox.js";

const form = document.querySelector("[data-delete]");
form.addEventListener("submit", async (event) => {
  event.preventDefault();
  await releaseAll();
  form.submit();
});
