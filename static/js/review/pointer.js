// The mouse or a finger on the scope: seek, drag a mark or its edge, pan and zoom.
import { $ } from "./page.js";
import { stepChoice } from "./preferences.js";
import { scope } from "./scope.js";

const EDGE_PX = 4;
// A hand moves a little during any click, and that must not count as a correction.
const DRAG_PX = 3;
const WHEEL_STEP = 60;
let drag = null;
let wheeled = 0;

const shareOf = ({ clientX, currentTarget }) => {
  const { left, width } = currentTarget.getBoundingClientRect();
  return (clientX - left) / width;
};
const timeOf = (event) => scope.startS + shareOf(event) * scope.spanS;

function gripAt(event) {
  if (event.target !== $("waveform") || scope.marks.isLocked) return {};
  const [timeS, reachS] = [timeOf(event), (EDGE_PX / $("screen").clientWidth) * scope.spanS];
  const mark = scope.marks.list.find(
    (m) => m.start_s - reachS <= timeS && timeS <= m.end_s + reachS,
  );
  const isWide = mark && mark.end_s - mark.start_s > 3 * reachS;
  const edge =
    isWide && ["start_s", "end_s"].find((name) => Math.abs(mark[name] - timeS) <= reachS);
  return { mark, edge: edge || null };
}

function listen(id, type, handle, options) {
  $(id).addEventListener(type, (event) => scope.player.track && handle(event), options);
}

listen("screen", "pointerdown", (event) => {
  if (event.button !== 0) return;
  drag = { ...gripAt(event), fromX: event.clientX, lastS: timeOf(event), hasMoved: false };
  scope.marks.selected = drag.mark ?? null;
  event.target.setPointerCapture(event.pointerId);
});

listen("screen", "pointermove", (event) => {
  if (!drag) {
    const { mark, edge } = gripAt(event);
    $("waveform").style.cursor = edge ? "ew-resize" : mark ? "grab" : "";
    return;
  }
  drag.hasMoved ||= Math.abs(event.clientX - drag.fromX) > DRAG_PX;
  if (!drag.hasMoved) return;
  // Playback would turn the page under the hand.
  scope.player.pause();
  if (!drag.mark) return scope.pan(scope.startS + drag.lastS - timeOf(event));
  scope.marks.move(drag.mark, drag.edge, timeOf(event) - drag.lastS);
  drag.lastS = timeOf(event);
  scope.draw();
});

listen("screen", "pointerup", (event) => {
  if (drag && !drag.hasMoved) scope.seek(timeOf(event));
  drag = null;
});
listen("screen", "pointercancel", () => (drag = null));

function wheel(event) {
  if (event.ctrlKey) {
    wheeled += event.deltaY;
    if (Math.abs(wheeled) >= WHEEL_STEP) {
      stepChoice(document.querySelector("[data-preference=span_s]"), Math.sign(wheeled));
      wheeled = 0;
    }
  } else if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
    scope.player.pause();
    scope.pan(scope.startS + (event.deltaX / $("screen").clientWidth) * scope.spanS);
  } else return;
  event.preventDefault();
}
listen("screen", "wheel", wheel, { passive: false });

for (const type of ["pointerdown", "pointermove"]) {
  listen("overview", type, (event) => {
    if (event.buttons !== 1) return;
    const timeS = shareOf(event) * scope.player.track.durationS;
    scope.seek(timeS);
    scope.pan(timeS - scope.spanS / 2);
  });
}
