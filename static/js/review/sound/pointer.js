// The mouse or a finger on the viewer: seek, drag a mark or its edge, pan and zoom.
import { $ } from "../page.js";
import { stepChoice } from "../preferences.js";
import { viewer } from "./viewer.js";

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
const timeOf = (event) => viewer.startS + shareOf(event) * viewer.spanS;

function gripAt(event) {
  if (event.target !== $("waveform") || viewer.marks.isLocked) return {};
  const [timeS, reachS] = [timeOf(event), (EDGE_PX / $("screen").clientWidth) * viewer.spanS];
  const mark = viewer.marks.list.find(
    (m) => m.start_s - reachS <= timeS && timeS <= m.end_s + reachS,
  );
  const isWide = mark && mark.end_s - mark.start_s > 3 * reachS;
  const edge =
    isWide && ["start_s", "end_s"].find((name) => Math.abs(mark[name] - timeS) <= reachS);
  return { mark, edge: edge || null };
}

function listen(id, type, handle, options) {
  $(id).addEventListener(type, (event) => viewer.player.track && handle(event), options);
}

listen("screen", "pointerdown", (event) => {
  if (event.button !== 0) return;
  drag = { ...gripAt(event), fromX: event.clientX, lastS: timeOf(event), hasMoved: false };
  viewer.marks.selected = drag.mark ?? null;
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
  viewer.player.pause();
  if (!drag.mark) return viewer.pan(viewer.startS + drag.lastS - timeOf(event));
  viewer.marks.move(drag.mark, drag.edge, timeOf(event) - drag.lastS);
  drag.lastS = timeOf(event);
  viewer.draw();
});

listen("screen", "pointerup", (event) => {
  if (drag && !drag.hasMoved) viewer.seek(timeOf(event));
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
    viewer.player.pause();
    viewer.pan(viewer.startS + (event.deltaX / $("screen").clientWidth) * viewer.spanS);
  } else return;
  event.preventDefault();
}
listen("screen", "wheel", wheel, { passive: false });

for (const type of ["pointerdown", "pointermove"]) {
  listen("overview", type, (event) => {
    if (event.buttons !== 1) return;
    const timeS = shareOf(event) * viewer.player.track.durationS;
    viewer.seek(timeS);
    viewer.pan(timeS - viewer.spanS / 2);
  });
}
