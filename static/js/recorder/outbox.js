// Keeps a take on the device until the site has it, so that a reload or a closed tab loses nothing.
// Where the browser has no storage, the take lives on in the page alone.

import { transact } from "../database.js";

// After this, the sound and its symptoms say little about today, and should not linger here.
const KEEP_MS = 7 * 24 * 3600 * 1000;
// The key of a note that takes were sent while nobody watched, so that a result is yet to be seen.
const RECEIPT = "receipt";
const DATABASE = { name: "lubdub", stores: { takes: { keyPath: "key" } } };

const withStore = (act) => transact(DATABASE, "readwrite", ({ takes }) => act(takes)).catch(() => undefined);

export const hold = (take) => withStore((store) => store.put(take));
export const release = (take) => withStore((store) => store.delete(take.key));
export const releaseAll = () => withStore((store) => store.clear());
export const holdReceipt = () => hold({ key: RECEIPT });
export const hasReceipt = () => withStore((store) => store.count(RECEIPT));
export const dropReceipt = () => release({ key: RECEIPT });

/** The oldest first. */
export async function unsentTakes() {
  const takes = ((await withStore((store) => store.getAll())) ?? []).filter(({ key }) => key !== RECEIPT);
  const isFresh = (take) => Date.now() - take.madeAt < KEEP_MS;
  await Promise.all(takes.filter((take) => !isFresh(take)).map(release));
  return takes.filter(isFresh).sort((a, b) => a.madeAt - b.madeAt);
}

export const wavOf = (take) => new Blob([take.wav], { type: "audio/wav" });

/** The same fields at every try, whoever sends it, or the site would take it for a new take. */
export function formFor(take, csrf) {
  const body = new FormData();
  for (const [name, value] of take.answers ?? []) body.append(name, value);
  body.set("csrfmiddlewaretoken", csrf);
  body.set("audio", wavOf(take), "heart.wav");
  body.set("attempt", take.key);
  body.set("site", take.site);
  body.set("device", take.device ?? "");
  body.set("capture_settings", JSON.stringify(take.settings));
  return body;
}
