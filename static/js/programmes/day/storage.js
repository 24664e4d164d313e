// What a screening day keeps on the device: the roster, and what is still to be sent.
//
// The home recorder's outbox drops an old take and hides a failed write. Here a take waits until
// it is sent, and the screener must be told if it was not saved.

import { transact } from "../../database.js";

const DATABASE = {
  name: "lubdub-day",
  stores: {
    lists: { keyPath: ["account", "api"] },
    outbox: { keyPath: "number", autoIncrement: true },
    sounds: {},
  },
};

const read = (act) => transact(DATABASE, "readonly", act);
const write = (act) => transact(DATABASE, "readwrite", act);

function forEach(store, act) {
  store.getAll().onsuccess = ({ target }) => target.result.forEach(act);
}

export const storedList = (account, api) => read(({ lists }) => lists.get([account, api]));

/** With the list go the entries that were sent before it was asked for, since it shows them. */
export const storeList = (list, covered) =>
  write(({ lists, outbox }) => {
    lists.put(list);
    covered.forEach((entry) => outbox.delete(entry.number));
  });

const allEntries = () => read(({ outbox }) => outbox.getAll());

export const entriesOf = async (account) =>
  (await allEntries()).filter((entry) => entry.account === account);

/** Of every account that has used this device. */
export const unsentEntries = async () => (await allEntries()).filter((entry) => !entry.isSent);

export async function isWaiting({ number }) {
  const entry = await read(({ outbox }) => outbox.get(number));
  return Boolean(entry) && !entry.isSent && !entry.refusal;
}

/** All of them or none. An entry's `wav` is stored apart, so that listing entries stays quick. */
export const addEntries = (entries) =>
  write(({ outbox, sounds }) => {
    for (const { wav, ...entry } of entries) {
      outbox.add(entry);
      if (wav) sounds.put(wav, entry.key);
    }
  });

export const soundOf = (entry) => read(({ sounds }) => sounds.get(entry.key));

export const changeEntry = (entry, change) =>
  write(({ outbox, sounds }) => {
    // Another tab may have sent and removed it.
    outbox.get(entry.number).onsuccess = ({ target: { result } }) =>
      result && outbox.put({ ...result, ...change });
    if (change.isSent) sounds.delete(entry.key);
  });

function remove({ outbox, sounds }, entry) {
  outbox.delete(entry.number);
  sounds.delete(entry.key);
}

export const discard = (entry) => write((stores) => remove(stores, entry));

export const unsentCount = async (account) =>
  (await entriesOf(account)).filter((entry) => !entry.isSent).length;

export const forgetLists = ({ except }) =>
  write((stores) => {
    const isOthers = (row) => row.account !== except;
    forEach(
      stores.lists,
      (list) => isOthers(list) && stores.lists.delete([list.account, list.api]),
    );
    forEach(stores.outbox, (entry) => isOthers(entry) && entry.isSent && remove(stores, entry));
  });

/** What a colleague on a shared tablet has yet to send is not this account's to delete. */
export const forgetAll = (account) =>
  write((stores) => {
    stores.lists.clear();
    forEach(stores.outbox, (entry) => entry.account === account && remove(stores, entry));
  });
