// Keeps a take on the device until the site has it, so that a reload or a closed tab loses nothing.
// Where the browser has no storage, the take lives on in the page alone.

// After this, a check is no longer the same sitting, and the sound should not linger here.
const KEEP_MS = 24 * 3600 * 1000;

async function withStore(act) {
  try {
    const opening = indexedDB.open("lubdub", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore("takes", { keyPath: "key" });
    const database = await done(opening);
    const request = act(database.transaction("takes", "readwrite").objectStore("takes"));
    database.close();
    return await done(request);
  } catch {
    return undefined;
  }
}

function done(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

export const hold = (take) => withStore((store) => store.put(take));
export const release = (take) => withStore((store) => store.delete(take.key));
export const releaseAll = () => withStore((store) => store.clear());

export async function unsentTakes() {
  const takes = (await withStore((store) => store.getAll())) ?? [];
  const isFresh = (take) => Date.now() - take.madeAt < KEEP_MS;
  await Promise.all(takes.filter((take) => !isFresh(take)).map(release));
  return takes.filter(isFresh);
}
