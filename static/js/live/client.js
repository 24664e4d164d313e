// The page's side of the listener.

/** Starts the download, and gives `judge(samples)`, which resolves to null if it cannot listen. */
export function startListener(url, script = new URL("worker.js", import.meta.url)) {
  const worker = new Worker(script, { type: "module" });
  const broken = new Promise((resolve) => (worker.onerror = () => resolve(null)));
  const judge = (samples) => {
    const { port1, port2 } = new MessageChannel();
    worker.postMessage({ url, samples }, [port2]);
    const answer = new Promise((resolve) => (port1.onmessage = ({ data }) => resolve(data)));
    return Promise.race([answer, broken]).finally(() => port1.close());
  };
  judge(null);
  return judge;
}
