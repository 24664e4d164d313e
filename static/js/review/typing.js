// Tells a shortcut from typing. A word typed outside a text box must never act as its letters.
import { say, words } from "./page.js";

// Longer than the usual gap between two letters of a word.
const ALONE_MS = 400;
// Longer than that gap for someone who types with one finger.
const QUIET_MS = 1000;
let last = { at: -Infinity, isTool: false };
let lastLetter = { at: -Infinity };
let pressedOn = null;
let waiting = null;
let lockedUntil = 0;

// Until the keyboard has been still for a moment, no key does anything.
export function lockKeys(now = performance.now()) {
  clearTimeout(waiting?.timer);
  waiting = null;
  lockedUntil = now + QUIET_MS;
}

// Runs the key that is waiting, since what follows it is no letter.
export function flush() {
  const pressed = waiting;
  waiting = null;
  clearTimeout(pressed?.timer);
  pressed?.action();
}

// Keys for listening tools may follow each other quickly, because they change no answer.
export function isTyping({ key, shiftKey, timeStamp: at }, { isTool, opensField }) {
  const isCharacter = key.length === 1;
  const isHasty = at - last.at < ALONE_MS && !(isTool && last.isTool);
  // A reader may well try the same key again, or follow Shift and a finding with another.
  const mayFollow = isTool || opensField || key === lastLetter.key || lastLetter.shiftKey;
  const isSlowWord = at - lastLetter.at < QUIET_MS && !mayFollow;
  const isTyped = at < lockedUntil || (isCharacter && (isHasty || isSlowWord || Boolean(waiting)));
  if (isCharacter) last = { at, isTool };
  if (isCharacter && !isTool) lastLetter = { at, key, shiftKey };
  if (isTyped && at >= lockedUntil) say(words.typing, { failed: true });
  if (isTyped) lockKeys(at);
  return isTyped;
}

export function whenAlone(action) {
  waiting = { action, timer: setTimeout(flush, ALONE_MS) };
}

// A held key that has moved the cursor must not go on to type there: D would choose "Diastolic".
function dropStrayRepeat(event) {
  if (!event.repeat) pressedOn = event.target;
  else if (event.target !== pressedOn && event.target.closest("#details, dialog")) {
    if (event.key === "Tab") return;
    event.preventDefault();
    event.stopPropagation();
  }
}
addEventListener("keydown", dropStrayRepeat, true);

// A click can open another site or case, which the key was not meant for.
addEventListener("pointerdown", flush, true);
