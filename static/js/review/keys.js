// Shortcuts. A control names its own key in `data-key`, so the page is the one list of them.
import { $, say, words } from "./page.js";
import { preferences, stepChoice } from "./preferences.js";
import { viewer } from "./sound/viewer.js";
import { flush, isTyping, lockKeys, whenAlone } from "./typing.js";

const ALIASES = { "=": "+", backspace: "delete" };
const ARROWS = { arrowleft: -1, arrowright: 1 };
const find = (name, key) =>
  [...document.querySelectorAll(`[data-${name}="${CSS.escape(key)}"]`)].find(
    (each) => each.offsetParent,
  );

for (const control of document.querySelectorAll("[data-key]")) {
  const { key } = control.dataset;
  control.ariaKeyShortcuts = key === " " ? "Space" : key[0].toUpperCase() + key.slice(1);
}

export const leaveControls = () => $("main").focus({ preventScroll: true });

function inDetails(event, key) {
  // In a list, a plain Enter picks the option.
  const isSendKey = event.target.matches("select") ? event.ctrlKey || event.metaKey : !event.shiftKey;
  const sends = key === "enter" && isSendKey && !event.repeat;
  if (key === "escape" || sends) leaveControls();
  if (sends) $("send").click();
  return sends;
}

function shortcut(event, key) {
  // Tab, Escape and the like are the browser's.
  if (key.length > 1 && !["enter", "delete"].includes(key) && !(key in ARROWS)) return false;
  const [up, down, field, control] = ["up", "down", "focus-key", "key"].map((name) =>
    find(name, key),
  );
  const isTool = Boolean((up ?? down ?? control)?.closest(".viewer, #sites"));
  // On a slow network, a key pressed now was meant for neither this case nor the next.
  if (!isTool && $("bench").ariaBusy === "true") lockKeys(event.timeStamp);
  if (isTyping(event, { isTool, opensField: Boolean(field) })) return true;
  flush();
  const isOnControl = event.target.matches("button, a, select");
  if (isOnControl && (key === " " || key === "enter")) return false;
  if (key in ARROWS) {
    if (event.target.matches("select")) return false;
    const tool = find("mark", ARROWS[key] < 0 ? "previous" : "next");
    if (tool) tool.click();
    else viewer.stepBeat(ARROWS[key]);
    return true;
  }
  if (up ?? down) stepChoice(up ?? down, up ? 1 : -1);
  // Or the tail of a message for the last person could land in the next one's.
  else if (field) viewer.hasPlayed() ? field.focus() : say(words.listenFirst, { failed: true });
  else if (!control) return false;
  else if (control.matches("select")) stepChoice(control, 1, { wrap: true });
  // A key that is held down must not answer one case after another.
  else if (!control.disabled && (!event.repeat || "mark" in control.dataset)) {
    const click = new MouseEvent("click", { bubbles: true, shiftKey: event.shiftKey });
    if (isTool || key === "enter") control.dispatchEvent(click);
    else whenAlone(() => control.dispatchEvent(click));
  }
  return true;
}

document.addEventListener("keydown", (event) => {
  if (!event.key || event.isComposing || document.querySelector("dialog[open]")) return;
  const key = ALIASES[event.key.toLowerCase()] ?? event.key.toLowerCase();
  // AltGr, which some keyboards need for brackets, is reported as Ctrl with Alt.
  const isCommand =
    (event.ctrlKey || event.metaKey || event.altKey) && !event.getModifierState("AltGraph");
  const isHandled = event.target.closest("#details label")
    ? inDetails(event, key)
    : preferences.shortcuts && !isCommand && shortcut(event, key);
  if (isHandled) event.preventDefault();
});

// After a click, Space should play the sound and not press the same control again.
let isPointing = false;
addEventListener("pointerdown", () => (isPointing = true), true);
addEventListener("keydown", () => (isPointing = false), true);
for (const [type, controls] of [
  ["click", "button"],
  ["change", "select"],
]) {
  const release = ({ target }) =>
    isPointing && target.closest(controls) && !target.closest("dialog") && leaveControls();
  $("bench").addEventListener(type, release, true);
}
