// The result page's controls. A few seconds show at a time, so a long recording costs no more to draw.
import { show } from "../showing.js";
import { Player } from "./player.js";
import { drawSpectrogram, TEAL } from "./spectrogram.js";
import { trackOf } from "./tracks.js";
import { drawWaveform, unusedBands } from "./waveform.js";

// Wide enough that the labels of the two heart sounds stay apart at 150 beats a minute.
const PIXELS_PER_S = 135;
const clock = (seconds) => new Date(seconds * 1000).toISOString().slice(14, 19).replace(/^0/, "");

function start(root) {
  const find = (selector) => root.querySelector(selector);
  const [player, slider] = [new Player({ repeats: false }), find("[type=range]")];
  const marks = JSON.parse(find("script")?.textContent ?? "null");
  const names = { S1: root.dataset.lub, S2: root.dataset.dub };
  const under = [
    ...(marks?.murmur ?? []).map((each) => ({ ...each, kind: "murmur" })),
    ...(marks?.sounds ?? []).map((each) => ({ ...each, text: names[each.kind] })),
  ];
  let [view, playhead, frame, loading] = [];

  function draw() {
    const [{ track, timeS, isPlaying }, width] = [player, find(".scope").clientWidth];
    show(root, "when", isPlaying ? "playing" : "paused");
    cancelAnimationFrame(frame);
    if (isPlaying) frame = requestAnimationFrame(draw);
    if (!track || !width) return;
    const spanS = Math.min(width / PIXELS_PER_S, track.durationS);
    const startS = Math.min(Math.floor(timeS / spanS) * spanS, track.durationS - spanS);
    if (view?.track !== track || view.startS !== startS || view.width !== width) {
      view = { track, startS, spanS, width };
      const over = marks ? unusedBands(marks.used, track.durationS) : [];
      playhead = drawWaveform(find(".waveform"), view, { under, over, top: 24 });
      drawSpectrogram(find("canvas"), view, { topHz: 800, scale: TEAL });
    }
    playhead.setAttribute("transform", `translate(${((timeS - startS) * width) / spanS - 1})`);
    Object.assign(slider, { max: track.durationS, value: timeS });
    find("[data-time]").textContent = `${clock(timeS)} / ${clock(Math.round(track.durationS))}`;
  }

  async function load() {
    const is = (option) => find(`[data-option=${option}]`).checked;
    const filter = is("cleaned") ? "cleaned" : "plain";
    const asked = trackOf({ audio_url: root.dataset.audioUrl }, filter, is("small_speaker"));
    loading = asked;
    const track = await asked.catch(() => null);
    if (loading !== asked) return;
    find("[data-failed]").hidden = Boolean(track);
    if (track) player.restart(() => (player.track = track));
    draw();
  }

  const seek = (timeS) => (player.restart(undefined, timeS), draw());
  for (const part of root.querySelectorAll(".scope, .transport, .switches")) part.hidden = false;
  find("audio").hidden = true;
  find("[data-play]").onclick = async () => {
    if (player.isPlaying) return player.pause();
    player.wake();
    if (!player.track) await load();
    player.play();
    draw();
  };
  slider.oninput = () => seek(Number(slider.value));
  find(".scope").onclick = ({ offsetX }) =>
    view && seek(view.startS + (offsetX / view.width) * view.spanS);
  find(".switches").onchange = load;
  new ResizeObserver(draw).observe(find(".scope"));
  load();
}

// Each starts when it is first opened, so that only that sound is downloaded.
for (const root of document.querySelectorAll(".player")) {
  const take = root.closest("details");
  if (!take || take.open) start(root);
  else take.addEventListener("toggle", () => start(root), { once: true });
}
