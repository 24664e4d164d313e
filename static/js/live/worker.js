// Runs the listener off the page's thread, so that the trace stays smooth on a slow phone.

import { Listener } from "./listener.js";

let listener = null;

onmessage = async ({ data: { url, samples }, ports: [reply] }) => {
  try {
    listener ??= fetch(url).then(async (response) => new Listener(await response.json()));
    const ready = await listener;
    reply.postMessage(samples ? ready.hear(samples) : null);
  } catch {
    listener = null; // The next question tries the download again.
    reply.postMessage(null);
  }
};
