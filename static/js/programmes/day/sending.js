// Sends what was done on this device, in order. An entry is marked as sent only on the site's
// receipt, and the site counts one that arrives twice as one.

import { call, takeForm } from "../api.js";
import * as storage from "./storage.js";

export const SIGNED_OUT = [401, 403];
const TRY_LATER = [408, 429];
const LOCK = "lubdub-day";
// Longer than any request may take, so whoever still holds the lock is a frozen tab.
const LOCK_PATIENCE_MS = 180000;

async function post(entry) {
  const { account, api, body, check, kind } = entry;
  const patient = `${api}patients/${entry.patient}/`;
  if (kind === "patient") return call("POST", `${api}patients/`, body, account);
  if (kind === "consent") return call("POST", `${patient}consent/`, body, account);
  if (kind === "check") return call("PUT", `${patient}checks/${check}/`, body, account);
  const wav = await storage.soundOf(entry);
  if (!wav) return { ok: true };
  const form = takeForm(new Blob([wav], { type: "audio/wav" }), entry.site, entry.settings);
  return call("POST", `${patient}checks/${check}/recordings/`, form, account);
}

/** Resolves to `done`, `failed`, `busy`, `offline` or `signed_out`. */
async function send(entry) {
  // Another tab may have sent it, and sent again it would put older symptoms over newer ones.
  if (!(await storage.isWaiting(entry))) return "done";
  const { ok, status, answer } = await post(entry);
  if (SIGNED_OUT.includes(status)) return "signed_out";
  if (status === 0) return "offline";
  if (status === 500) return "failed";
  if (TRY_LATER.includes(status) || status > 500) return "busy";
  await storage.changeEntry(entry, ok ? { isSent: true } : { refusal: answer.detail || `${status}` });
  return "done";
}

async function alone(act) {
  if (!navigator.locks) return act();
  try {
    return await navigator.locks.request(LOCK, { signal: AbortSignal.timeout?.(LOCK_PATIENCE_MS) }, act);
  } catch (error) {
    if (error.name !== "TimeoutError") throw error;
    return navigator.locks.request(LOCK, { steal: true }, act);
  }
}

/** Resolves to the state of the link: `online`, `busy`, `offline` or `signed_out`. */
export async function sendEntries(entries, afterEach) {
  let [link, takesMustWait] = ["online", false];
  for (const entry of entries.filter(({ isSent, refusal }) => !isSent && !refusal)) {
    const isTake = entry.kind === "take";
    if (isTake && takesMustWait) continue;
    const outcome = await alone(() => send(entry));
    if (outcome === "offline" || outcome === "signed_out") return outcome;
    if (outcome === "done") await afterEach?.();
    else if (!isTake) return "busy";
    // Nothing depends on a take, so a symptom need not wait behind one for the upload limit.
    else [link, takesMustWait] = ["busy", outcome === "busy"];
  }
  return link;
}
