// Draws a recording's waveform with S1 and S2 marked, and follows the player.

const HEIGHT = 170;
const LABEL_HEIGHT = 26;
// Wide enough that the labels of S1 and S2 stay apart at 150 beats a minute.
const PIXELS_PER_S = 130;

function add(parent, name, attributes) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  return parent.appendChild(element);
}

async function loadSound(url) {
  const response = await fetch(url);
  return new OfflineAudioContext(1, 1, 22050).decodeAudioData(await response.arrayBuffer());
}

function outline(samples, width) {
  const half = (HEIGHT - LABEL_HEIGHT) / 2;
  const y = (sample) => (LABEL_HEIGHT + half * (1 - sample * 0.92)).toFixed(1);
  const step = samples.length / width;
  const [top, bottom] = [[], []];
  for (let x = 0; x < width; x++) {
    const column = samples.subarray(Math.floor(x * step), Math.floor((x + 1) * step) + 1);
    top.push(`${x},${y(Math.max(...column))}`);
    bottom.push(`${x},${y(Math.min(...column))}`);
  }
  return `M${top.concat(bottom.reverse()).join("L")}Z`;
}

function mark(svg, sounds, toX) {
  for (const { kind, start_s, end_s } of sounds) {
    const group = add(svg, "g", { class: kind });
    add(group, "rect", { x: toX(start_s), width: toX(end_s - start_s), height: HEIGHT });
    add(group, "text", { x: toX((start_s + end_s) / 2), y: 18 }).textContent = kind;
  }
}

function follow(player, frame, playhead, toX) {
  const move = () => {
    const x = toX(player.currentTime);
    playhead.setAttribute("transform", `translate(${x})`);
    if (x < frame.scrollLeft || x > frame.scrollLeft + frame.clientWidth) frame.scrollLeft = x - 20;
  };
  const animate = () => {
    move();
    if (!player.paused) requestAnimationFrame(animate);
  };
  player.addEventListener("play", animate);
  player.addEventListener("seeked", move);
}

const frame = document.querySelector(".waveform");
const svg = frame.querySelector("svg");
const player = document.querySelector("audio");
const sound = await loadSound(player.src);
const width = Math.round(Math.max(sound.duration * PIXELS_PER_S, frame.clientWidth));
const toX = (seconds) => (seconds * width) / sound.duration;

svg.setAttribute("width", width);
mark(svg, JSON.parse(document.getElementById("sounds")?.textContent ?? "[]"), toX);
add(svg, "path", { class: "trace", d: outline(sound.getChannelData(0), width) });
follow(player, frame, add(svg, "line", { class: "playhead", x1: -1, x2: -1, y2: HEIGHT }), toX);
svg.addEventListener("click", ({ clientX }) => {
  player.currentTime = (clientX - svg.getBoundingClientRect().left) / toX(1);
});
