// One transaction on an IndexedDB database, as a promise.

function open(name, stores) {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open(name, 1);
    opening.onupgradeneeded = () =>
      Object.entries(stores).forEach((store) => opening.result.createObjectStore(...store));
    opening.onsuccess = () => resolve(opening.result);
    opening.onerror = () => reject(opening.error);
  });
}

/** `stores` has each store's options by its name, and `act` is given the stores by name.
 * Resolves once the change is on disk, to the result of the request that `act` returns. */
export async function transact({ name, stores }, mode, act) {
  const [database, names] = [await open(name, stores), Object.keys(stores)];
  return new Promise((resolve, reject) => {
    const transaction = database.transaction(names, mode, { durability: "strict" });
    const request = act(Object.fromEntries(names.map((each) => [each, transaction.objectStore(each)])));
    // A write that has only succeeded is still lost if the page goes before it is committed.
    transaction.oncomplete = () => resolve(request?.result);
    transaction.onabort = () => reject(transaction.error);
  }).finally(() => database.close());
}
