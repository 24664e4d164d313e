// Drawing the person who is being screened.

import { show } from "../../showing.js";
import { factsOf, sitesLeft, stateAt, titleOf } from "./roster.js";

const UNCLEAR = ["unusable", "doubtful"];

export class PersonView {
  /** The site that the screener picked. With none, the next one that is wanted. */
  picked = null;

  constructor(stage, onChange) {
    this.stage = stage;
    this.find = (selector) => stage.querySelector(selector);
    this.radios = [...stage.querySelectorAll("[name=site]")];
    this.boxes = [...stage.querySelectorAll("[name=symptom]")];
    const pick = (site) => ((this.picked = site), onChange());
    for (const radio of this.radios) radio.onchange = () => pick(radio.value);
    for (const spot of stage.querySelectorAll("[data-spot]"))
      spot.onclick = () => pick(spot.dataset.spot);
  }

  get sites() {
    return this.radios.map((radio) => radio.value);
  }

  get site() {
    return this.radios.find((radio) => radio.checked).value;
  }

  get symptoms() {
    return this.boxes.filter((box) => box.checked).map((box) => box.value);
  }

  get emergencyHeadline() {
    return this.find("[data-emergency] b").textContent;
  }

  hasWarning(symptoms = []) {
    return this.boxes.some((box) => "isWarning" in box.dataset && symptoms.includes(box.value));
  }

  /** Nothing of the last person may stay ticked. */
  open(person) {
    this.picked = null;
    this.find("form").reset();
    for (const box of this.boxes) box.checked = person.check?.symptoms.includes(box.value) ?? false;
    this.find("details").open = false;
  }

  draw(person, rules, isAsking) {
    const { stage, find } = this;
    stage.closest(".recorder").dataset.figure = person.figure ?? "adult";
    find("[data-name]").textContent = titleOf(person);
    find("[data-facts]").textContent = factsOf(person);
    show(stage, "consent", isAsking ? "unknown" : `${person.consent ?? "unknown"}`);

    const isEmergency = this.hasWarning(this.symptoms);
    const left = sitesLeft(person, rules);
    // Before the last site, only advice to act is worth showing.
    const isAdvised =
      person.next_step && (!left.length || ["attention", "urgent"].includes(person.tone));
    find("[data-emergency]").hidden = !isEmergency;
    find("[data-symptom-count]").textContent = this.symptoms.length;
    Object.assign(find("[data-advice]"), {
      hidden: !isAdvised || isEmergency,
      className: `notice ${person.tone}`,
      textContent: person.next_step,
    });

    const site = this.picked ?? left[0] ?? this.sites.at(-1);
    for (const radio of this.radios) {
      radio.checked = radio.value === site;
      if (radio.checked) find("[data-site-name]").textContent = radio.dataset.label;
      show(radio.parentElement, "site", stateAt(person, radio.value));
      find(`[data-spot=${radio.value}]`).classList.toggle("chosen", radio.checked);
    }
    const isUnclear = left.length && UNCLEAR.includes(stateAt(person, site));
    show(stage, "hint", isUnclear ? "retake" : left.length || isAdvised ? "" : "done");
    show(stage, "lead", left.length ? "record" : "next");
  }
}
