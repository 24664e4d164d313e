// Choosing a spot on the chest, by its button or on the drawing, and ticking off those that are done.

import { show } from "../showing.js";

export class Spots {
  done = [];

  constructor(root) {
    this.root = root;
    this.inputs = [...root.querySelectorAll("[name=site]")];
    this.markers = root.querySelectorAll("[data-stage=place] [data-spot]");
    for (const input of this.inputs) input.onchange = () => this.choose(input.value);
    for (const marker of this.markers) marker.onclick = () => this.choose(marker.dataset.spot);
  }

  get chosen() {
    return this.inputs.find((input) => input.checked).value;
  }

  get next() {
    return this.inputs.find((input) => !this.done.includes(input.value))?.value;
  }

  /** An unknown site stands for the next one to do. */
  choose(site) {
    const withValue = (value) => this.inputs.find((input) => input.value === value);
    (withValue(site) ?? withValue(this.next) ?? this.inputs[0]).checked = true;
    show(this.root, "place", this.chosen);
    for (const marker of this.markers) {
      marker.classList.toggle("chosen", marker.dataset.spot === this.chosen);
    }
  }

  markDone(sites) {
    this.done = sites;
    for (const marker of this.root.querySelectorAll("[data-spot]")) {
      marker.classList.toggle("calm", sites.includes(marker.dataset.spot));
    }
    for (const input of this.inputs) {
      input.parentElement.querySelector("[data-done]").hidden = !sites.includes(input.value);
    }
  }
}
