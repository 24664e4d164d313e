// One recording's player. It shows a few seconds at a time, so a long recording costs no more to draw.

import { show } from "../showing.js";
import { drawSpectrogram } from "./spectrogram.js";
import { drawWaveform } from "./waveform.js";

// Wide enough that the labels of the two heart sounds stay apart at 150 beats a minute.
const PIXELS_PER_S = 135;
// The lowest rate at which every browser decodes.
const DECODING_RATE_HZ = 22050;

const clock = (seconds) => new Date(seconds * 1000).toISOString().slice(14, 19).replace(/^0/, "");

export class Player {
  #sound = null;
  #view = null;

  constructor(root) {
    this.root = root;
    this.find = (selector) => root.querySelector(selector);
    [this.audio, this.slider] = [this.find("audio"), this.find("[type=range]")];
    this.marks = JSON.parse(this.find("script")?.textContent ?? "null");
    this.positionS = 0;
    for (const part of root.querySelectorAll(".scope, .transport, .switches")) part.hidden = false;
    this.audio.hidden = true;
    this.#listen();
    this.#load();
  }

  #listen() {
    const { audio, slider, find } = this;
    find("[data-play]").onclick = () => (audio.paused ? this.#play() : audio.pause());
    audio.onplay = audio.onpause = audio.onemptied = () => this.#follow();
    audio.onloadedmetadata = () => (audio.currentTime = this.positionS);
    audio.onerror = () => (find("[data-failed]").hidden = false);
    slider.oninput = () => this.#seek(Number(slider.value));
    find(".scope").onclick = ({ offsetX, currentTarget }) => {
      if (this.#view)
        this.#seek(this.#view.startS + (offsetX / currentTarget.clientWidth) * this.#view.spanS);
    };
    find(".switches").onchange = ({ target }) => {
      const wasPlaying = !audio.paused;
      audio.src = this.#url("small_speaker", "cleaned");
      if (wasPlaying) this.#play();
      if (target.name.startsWith("cleaned")) this.#load();
    };
    new ResizeObserver(() => this.#draw()).observe(find(".scope"));
  }

  #url(...options) {
    const chosen = options.filter((name) => this.find(`[data-option=${name}]`).checked);
    return `${this.root.dataset.audioUrl}?${chosen.map((name) => `${name}=true`).join("&")}`;
  }

  /** The pictures always show the true pitch. */
  async #load() {
    const url = this.#url("cleaned");
    try {
      const bytes = await (await fetch(url)).arrayBuffer();
      const sound = await new OfflineAudioContext(1, 1, DECODING_RATE_HZ).decodeAudioData(bytes);
      if (url !== this.#url("cleaned")) return;
      [this.#sound, this.#view] = [sound, null];
      this.slider.max = sound.duration;
      this.#draw();
    } catch {
      this.find("[data-failed]").hidden = false;
    }
  }

  #play() {
    for (const other of document.querySelectorAll("audio")) if (other !== this.audio) other.pause();
    // Rejected when another switch is flicked before the sound has started.
    this.audio.play().catch(() => {});
  }

  #seek(seconds) {
    this.positionS = seconds;
    if (this.audio.readyState) this.audio.currentTime = seconds;
    this.#draw();
  }

  #follow() {
    const { audio } = this;
    show(this.root, "when", audio.paused ? "paused" : "playing");
    if (audio.readyState) this.positionS = audio.ended ? 0 : audio.currentTime;
    this.#draw();
    cancelAnimationFrame(this.frame);
    if (!audio.paused) this.frame = requestAnimationFrame(() => this.#follow());
  }

  #draw() {
    const width = this.find(".scope").clientWidth;
    if (!this.#sound || !width) return;
    const { duration, sampleRate: rateHz } = this.#sound;
    const spanS = Math.min(width / PIXELS_PER_S, duration);
    const startS = Math.min(Math.floor(this.positionS / spanS) * spanS, duration - spanS);
    if (this.#view?.startS !== startS || this.#view.width !== width) {
      const all = this.#sound.getChannelData(0);
      const samples = all.subarray(
        Math.round(startS * rateHz),
        Math.round((startS + spanS) * rateHz),
      );
      this.#view = { samples, rateHz, startS, spanS, width };
      const labels = { S1: this.root.dataset.lub, S2: this.root.dataset.dub };
      this.playhead = drawWaveform(this.find(".waveform"), this.#view, this.marks, labels);
      drawSpectrogram(this.find("canvas"), this.#view);
    }
    this.playhead.setAttribute(
      "transform",
      `translate(${((this.positionS - startS) * width) / spanS - 1})`,
    );
    this.slider.value = this.positionS;
    this.find("[data-time]").textContent =
      `${clock(this.positionS)} / ${clock(Math.round(duration))}`;
  }
}
