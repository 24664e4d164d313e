// Guides by voice, tone and vibration, since the screen cannot be seen on the chest.
// Each cue resolves once it has died away, so that none gets into a take.

// A voice that is missing, or that needs the network, may never report that it has finished.
const LONGEST_SPEECH_MS = 9000;
const NOTE_S = 0.16;
// For the room's echo and the vibration motor.
const SETTLE_MS = 350;
const CUES = {
  begin: { notesHz: [660], buzzMs: [60] },
  done: { notesHz: [660, 880], buzzMs: [150, 90, 150] },
  failed: { notesHz: [520, 390], buzzMs: [500] },
};

const wait = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** On iOS, neither kind of session heeds the silent switch. */
export function useAudioFor(type) {
  if (navigator.audioSession) navigator.audioSession.type = type;
}

export class Coach {
  #context = null;

  /** `root` holds the words, in elements with `data-say`, and the switch for the voice. */
  constructor(root) {
    this.root = root;
    this.voice = root.querySelector("[data-voice]");
    try {
      this.voice.checked = localStorage.voice !== "off";
      this.voice.onchange = () => (localStorage.voice = this.voice.checked ? "on" : "off");
    } catch {
      // With storage blocked, the choice lasts as long as the page.
    }
  }

  /** Call this within a tap, or Safari stays silent later. */
  wake() {
    this.#context ??= new AudioContext();
    this.#context.resume().catch(() => {});
    this.hush();
    if (this.voice.checked) window.speechSynthesis?.speak(new SpeechSynthesisUtterance(""));
  }

  hush() {
    window.speechSynthesis?.cancel();
  }

  async say(name) {
    const words = this.root.querySelector(`[data-say=${name}]`)?.textContent;
    if (!words || !this.voice.checked || !window.speechSynthesis) return;
    const speech = new SpeechSynthesisUtterance(words);
    speech.lang = document.documentElement.lang;
    const ended = new Promise((resolve) => (speech.onend = speech.onerror = () => resolve(true)));
    speechSynthesis.speak(speech);
    if (!(await Promise.race([ended, wait(LONGEST_SPEECH_MS)]))) this.hush();
    await wait(SETTLE_MS);
  }

  async cue(name) {
    const { notesHz, buzzMs } = CUES[name];
    navigator.vibrate?.(buzzMs);
    const context = this.#context;
    // A note that is left waiting in a suspended context could sound in the middle of a take.
    for (const [index, frequency] of context.state === "running" ? notesHz.entries() : []) {
      const at = context.currentTime + index * NOTE_S;
      const [note, level] = [new OscillatorNode(context, { frequency }), new GainNode(context)];
      level.gain.setValueAtTime(0.4, at).exponentialRampToValueAtTime(0.005, at + NOTE_S);
      note.connect(level).connect(context.destination);
      note.start(at);
      note.stop(at + NOTE_S);
    }
    await wait(notesHz.length * NOTE_S * 1000 + SETTLE_MS);
  }
}
