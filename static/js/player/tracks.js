// Fetching a recording, and keeping what was made of it under each filter.
import { bandPass, RATE_HZ } from "./filters.js";
import { spectrumOf } from "./spectrum.js";

const BANDS_HZ = { bell: [20, 200], diaphragm: [100, 800] };
// Several cases' worth, so that going back fetches nothing.
const KEPT = 48;
const kept = new Map();

function remembered(key, make) {
  const made = kept.get(key) ?? make();
  kept.delete(key);
  kept.set(key, made);
  made.catch(() => kept.delete(key));
  if (kept.size > KEPT) kept.delete(kept.keys().next().value);
  return made;
}

const download = (url) =>
  remembered(url, async () => {
    const response = await fetch(url);
    if (!response.ok) throw new Error(response.statusText);
    const decoder = new OfflineAudioContext(1, 1, RATE_HZ);
    return (await decoder.decodeAudioData(await response.arrayBuffer())).getChannelData(0);
  });

// `seen` is drawn and `heard` is played. They differ only when the pitch is raised.
export const trackOf = ({ audio_url: url }, filter, isRaised = filter === "speaker") =>
  remembered(`${filter} ${isRaised} ${url}`, async () => {
    const isCleaned = filter === "cleaned";
    let seen = await download(isCleaned ? `${url}?cleaned=true` : url);
    if (BANDS_HZ[filter]) seen = bandPass(seen, ...BANDS_HZ[filter]);
    const heard = isRaised ? await download(`${url}?small_speaker=true&cleaned=${isCleaned}`) : seen;
    return { seen, heard, spectrum: spectrumOf(seen), durationS: seen.length / RATE_HZ };
  });
