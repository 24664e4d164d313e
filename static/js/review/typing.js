// Tells a shortcut from typing. A word typed outside a text box must never act as its letters.
import { say, words } from "./page.js";

// Longer than the gap between two letters of a word, even for a slow typist.
const ALONE_MS = 400;
const QUIET_MS = 1000;
let last = { at: -Infinity, isTool: false };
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
export function isTyping({ key, timeStamp: at }, { isTool }) {
  const isCharacter = key.length === 1;
  const isHasty = at - last.at < ALONE_MS && !(isTool && last.isTool);
  const isTyped = at < lockedUntil || (isCharacter && (isHasty || Boolean(waiting)));
  if (isCharacter) last = { at, isTool };
  if (isTyped && at >= lockedUntil) say(words.typing, { failed: true });
  if (isTyped) lockKeys(at);
  return isTyped;
}

export function whenAlone(action) {
  waiting = { action, timer: setTimeout(flush, ALONE_MS) };
}

// A click can open another site or case, which the key was not meant for.
addEventListener("pointerdown", flush, true);
