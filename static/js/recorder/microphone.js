// Opening the microphone for raw sound, at the device's own rate.

// A browser otherwise treats the microphone as a call, and removes a heartbeat as noise.
const FILTERS = ["echoCancellation", "noiseSuppression", "autoGainControl", "voiceIsolation"];
const HEADSET_NAME = /airpods|bluetooth|buds|hands-?free|headset|headphone/i;
// A Bluetooth headset in call mode gives at most this.
const HEADSET_RATE_HZ = 16000;
const PROBLEMS = {
  NotAllowedError: "refused",
  SecurityError: "refused",
  NotFoundError: "missing",
  OverconstrainedError: "missing",
  NotSupportedError: "unsupported",
};

/** Its message names a `data-problem` of the page. */
export class Problem extends Error {}

export function obstacle() {
  if (!isSecureContext) return "insecure";
  return navigator.mediaDevices?.getUserMedia && window.AudioWorkletNode ? null : "unsupported";
}

/** Call this within a tap: Safari gives only silence to audio that starts any later. */
export async function openMicrophone() {
  const context = new AudioContext();
  const resume = () => context.resume().catch(() => {});
  resume();
  let stream;
  const close = () => {
    stream?.getTracks().forEach((track) => track.stop());
    if (context.state !== "closed") context.close();
  };
  try {
    const audio = Object.fromEntries(FILTERS.map((name) => [name, false]));
    stream = await navigator.mediaDevices.getUserMedia({ audio });
    await context.audioWorklet.addModule(new URL("tap.js", import.meta.url));
    const tap = new AudioWorkletNode(context, "tap", {
      channelCount: 1,
      channelCountMode: "explicit",
    });
    const source = context.createMediaStreamSource(stream);
    // The tap puts out silence, but some browsers run only what leads to the speaker.
    source.connect(tap).connect(context.destination);
    resume();
    const [track] = stream.getAudioTracks();
    return { ...describe(track, context.sampleRate), source, track, port: tap.port, close };
  } catch (error) {
    close();
    throw new Problem(PROBLEMS[error.name] ?? (stream ? "interrupted" : "busy"));
  }
}

function describe(track, rateHz) {
  const granted = track.getSettings();
  const kept = [...FILTERS, "sampleRate", "channelCount"].map((name) => [name, granted[name]]);
  const isHeadset = HEADSET_NAME.test(track.label) || granted.sampleRate <= HEADSET_RATE_HZ;
  const isFiltered = FILTERS.some((name) => granted[name]);
  return {
    rateHz,
    name: track.label,
    warning: isHeadset ? "headset" : isFiltered ? "filtered" : "",
    // A headset is often named after its owner, so its name stays on the device.
    settings: {
      ...Object.fromEntries(kept),
      contextRate: rateHz,
      microphone: isHeadset ? "headset" : "other",
    },
  };
}
