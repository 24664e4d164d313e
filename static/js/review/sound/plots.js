// Pictures that the site draws on demand.
import { address } from "../api.js";
import { $, element } from "../page.js";
import { viewer } from "./viewer.js";

const buttons = [...document.querySelectorAll("[data-plot]")];
let chosen = buttons[0];
let wanted = null;

async function show(button) {
  chosen = button;
  for (const each of buttons) each.ariaPressed = each === button;
  const image = (wanted = Object.assign(element("img"), { alt: button.textContent }));
  image.src = address(`recordings/${viewer.recording.id}/plots/${button.dataset.plot}/`);
  $("plot").replaceChildren($("plot").dataset.drawing);
  const drawn = await image.decode().then(
    () => image,
    () => $("plot").dataset.failed,
  );
  if (wanted === image) $("plot").replaceChildren(drawn);
}

for (const button of buttons) button.addEventListener("click", () => show(button));

export function openPlots() {
  $("plots").showModal();
  show(chosen);
}
