// Plays a track, or one stretch of it round and round. Times are those of the recording.
import { RATE_HZ, slowed } from "./filters.js";

// Browsers upsample a buffer crudely, and the whine that adds is louder to the ear than a heart.
const TOP_HZ = 1800;
let lastPlayed = null;

export class Player {
  track = null;
  loop = null;
  speed = 1;
  gainDb = 0;
  #context = null;
  #input = null;
  #source = null;
  #fromS = 0;
  #startedAt = 0;
  #playedS = 0;
  #prepared = {};

  constructor({ repeats }) {
    this.repeats = repeats;
  }

  get isPlaying() {
    return this.#source !== null;
  }

  get timeS() {
    if (!this.isPlaying) return this.#fromS;
    const [start, end] = this.#bounds;
    const playedS = (this.#context.currentTime - this.#startedAt) * this.speed;
    return start + ((this.#fromS - start + playedS) % (end - start));
  }

  // How long it has sounded in all. The audio clock stands still while a browser blocks sound.
  get playedS() {
    return this.#playedS + (this.isPlaying ? this.#context.currentTime - this.#startedAt : 0);
  }

  get #bounds() {
    return this.loop ?? [0, this.track.durationS];
  }

  // Apply `change`, and carry on from `timeS`.
  restart(change = () => {}, timeS = this.timeS) {
    const wasPlaying = this.isPlaying;
    this.pause();
    change();
    this.#fromS = timeS;
    if (wasPlaying) this.play();
  }

  play() {
    if (this.isPlaying || !this.track) return;
    lastPlayed?.pause();
    lastPlayed = this;
    this.wake();
    const [start, end] = this.#bounds;
    const { speed } = this;
    if (this.#fromS < start || this.#fromS >= end) this.#fromS = start;
    this.#source = new AudioBufferSourceNode(this.#context, {
      buffer: this.#buffer(speed),
      loop: this.repeats,
      loopStart: start / speed,
      loopEnd: end / speed,
    });
    this.#source.onended = ({ target }) => {
      if (target === this.#source) [this.#source, this.#fromS] = [null, 0];
    };
    this.#source.connect(this.#input);
    this.#source.start(0, this.#fromS / speed);
    this.#startedAt = this.#context.currentTime;
  }

  pause() {
    [this.#fromS, this.#playedS] = [this.timeS, this.playedS];
    this.#source?.stop();
    this.#source = null;
  }

  #buffer(speed) {
    const { track } = this;
    if (this.#prepared.track !== track || this.#prepared.speed !== speed) {
      const samples = speed === 1 ? track.heard : slowed(track.heard, speed);
      const buffer = new AudioBuffer({ length: samples.length, sampleRate: RATE_HZ });
      buffer.copyToChannel(samples, 0);
      this.#prepared = { track, speed, buffer };
    }
    return this.#prepared.buffer;
  }

  // Safari lets sound start only inside a tap.
  wake() {
    if (!this.#context) {
      // Or an iPhone's silent switch would mute it.
      if (navigator.audioSession) navigator.audioSession.type = "playback";
      const context = (this.#context = new AudioContext());
      const smooth = () => new BiquadFilterNode(context, { frequency: TOP_HZ });
      // Clipping would buzz like a murmur.
      const limiter = new DynamicsCompressorNode(context, { threshold: -2, knee: 0, ratio: 20 });
      this.#input = new GainNode(context);
      this.#input.connect(smooth()).connect(smooth()).connect(limiter).connect(context.destination);
    }
    this.#input.gain.value = 10 ** (this.gainDb / 20);
    this.#context.resume();
  }
}
