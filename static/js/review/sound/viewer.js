// The sound on screen: the player, the window onto the recording, and its drawings.
import { $, clamp, say, words } from "../page.js";
import { Player } from "../../player/player.js";
import { onPreference, preferences } from "../preferences.js";
import { trackOf } from "../../player/tracks.js";
import { drawSound } from "./drawings.js";

// The window turns like a page, and keeps this much of what came before.
const MARGIN = 0.05;
// Two or three beats: the least that a finding can rest on.
const LISTEN_S = 2;

class Viewer {
  player = new Player({ repeats: true });
  recording = null;
  marks = null;
  startS = 0;
  #loads = 0;
  #frame = 0;
  #played = new Set();
  #playedBeforeS = 0;

  constructor() {
    new ResizeObserver(() => this.draw()).observe($("screen"));
    const tune = () =>
      Object.assign(this.player, { speed: preferences.speed, gainDb: preferences.gain_db });
    tune();
    onPreference((name) => {
      if (name === "filter") return this.#load();
      if (name === "speed" || name === "gain_db") this.player.restart(tune);
      this.reveal(this.player.timeS);
    });
  }

  get spanS() {
    return Math.min(preferences.span_s, this.player.track.durationS);
  }

  hasPlayed(id = this.recording?.id) {
    const isEnough = this.player.playedS - this.#playedBeforeS >= LISTEN_S;
    if (isEnough && this.recording) this.#played.add(this.recording.id);
    return this.#played.has(id);
  }

  async show(recording, marks) {
    const isSame = recording?.id === this.recording?.id && this.player.track;
    this.hasPlayed();
    Object.assign(this, { recording, marks });
    if (isSame) return this.draw();
    this.player.pause();
    this.#playedBeforeS = this.player.playedS;
    this.player.restart(() => Object.assign(this.player, { track: null, loop: null }), 0);
    this.startS = 0;
    this.draw();
    const mayPlay = preferences.autoplay && navigator.userActivation?.hasBeenActive;
    if ((await this.#load()) && mayPlay) this.togglePlay(true);
  }

  async #load() {
    const load = ++this.#loads;
    if (!this.recording) return false;
    const track = await trackOf(this.recording, preferences.filter).catch(() => null);
    if (load !== this.#loads) return false;
    if (track) this.player.restart(() => (this.player.track = track));
    else say(words.noAudio, { failed: true });
    this.draw();
    return Boolean(track);
  }

  togglePlay(shouldPlay = !this.player.isPlaying) {
    if (shouldPlay) this.player.play();
    else this.player.pause();
    this.draw();
  }

  toggleLoop() {
    if (!this.player.track) return;
    const loop = this.player.loop ? null : this.marks.beat(this.player.timeS);
    this.player.restart(() => (this.player.loop = loop));
    if (loop) this.reveal(...loop);
    this.togglePlay(Boolean(loop) || this.player.isPlaying);
  }

  seek(timeS) {
    const { player } = this;
    if (!player.track) return;
    const to = clamp(timeS, 0, player.track.durationS);
    player.restart(() => (player.loop &&= this.marks.beat(to)), to);
    this.reveal(...(player.loop ?? [to]));
  }

  stepBeat(by) {
    if (this.player.track) this.seek(this.marks.beat(this.player.timeS, by)[0]);
  }

  reveal(fromS, toS = fromS) {
    if (!this.player.track) return;
    const isShown = fromS >= this.startS && toS <= this.startS + this.spanS;
    this.pan(isShown ? this.startS : fromS - MARGIN * this.spanS);
  }

  pan(startS) {
    this.startS = clamp(startS, 0, this.player.track.durationS - this.spanS);
    this.draw();
  }

  draw() {
    const { track, loop, isPlaying } = this.player;
    $("play").ariaPressed = isPlaying;
    $("loop").ariaPressed = Boolean(loop);
    $("screen").dataset.recording = track ? this.recording.id : "";
    $("marks-changed").hidden = !this.marks?.isChanged;
    this.#showPlayed();
    cancelAnimationFrame(this.#frame);
    // The last case's picture must never stand under the next case's keys.
    for (const picture of ["screen", "overview"]) $(picture).classList.toggle("empty", !track);
    if (!track) return;
    const { marks, startS, spanS } = this;
    drawSound({ track, startS, spanS }, { model: this.recording.model, marks, loop });
    this.#movePlayhead($("screen").clientWidth);
  }

  #showPlayed() {
    const isWaiting = String(!this.hasPlayed());
    if ($("findings").ariaDisabled !== isWaiting) $("findings").ariaDisabled = isWaiting;
  }

  #movePlayhead(width) {
    this.#showPlayed();
    const { timeS, isPlaying } = this.player;
    const share = (timeS - this.startS) / this.spanS;
    $("playhead").style.transform = `translateX(${share * width}px)`;
    $("clock").value = `${timeS.toFixed(1)} s`;
    if (!isPlaying) return;
    const isOff = share < -0.001 || share > 1.001;
    this.#frame = requestAnimationFrame(() =>
      isOff ? this.reveal(this.player.timeS) : this.#movePlayhead(width),
    );
  }
}

export const viewer = new Viewer();
