// Reloads a waiting page once its check has an answer.

import { settledProgress } from "./progress.js";

const SLOW_AFTER_MS = 10000;

setTimeout(() => (document.querySelector("[data-when-slow]").hidden = false), SLOW_AFTER_MS);
await settledProgress(document.querySelector("[data-progress-url]").dataset.progressUrl);
location.reload();
