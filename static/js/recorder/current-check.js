// Whose takes these are: the answers to the questions, and the check once the site has made it.

import { answers } from "../questions.js";
import { newAttemptKey } from "../sending.js";
import { show } from "../showing.js";

const FIGURES = JSON.parse(document.getElementById("figures").textContent);

export class CurrentCheck {
  key = newAttemptKey();
  #addUrl = null;

  constructor(root, onAnswered) {
    this.root = root;
    this.form = root.querySelector("form[data-questions]");
    /** Whether this page starts a check, rather than adding to one. */
    this.isNew = Boolean(this.form);
    /** Whether the answers can still be changed here. */
    this.isOpen = this.isNew;
    if (!this.form) return;
    this.form.querySelector(".actions button").disabled = false;
    this.form.onsubmit = (event) => {
      event.preventDefault();
      if (answers().hasWarning) return location.assign(root.dataset.urgentUrl);
      this.#show();
      onAnswered();
    };
    this.#show();
  }

  owns = (take) => !this.isNew || take.sitting === this.key;

  /** What a take needs in order to reach the right check, even from another visit. */
  details() {
    const given = this.form ? [...new FormData(this.form)] : [];
    const { ageGroup, ticked = [] } = this.form ? answers() : {};
    const reported = ticked.map((symptom) => `${ageGroup}:${symptom}`);
    // Takes that wait on a device already hold the key under this name.
    return { sitting: this.key, addUrl: this.#addUrl, answers: given, reported };
  }

  close() {
    this.isOpen = false;
    this.root.querySelector("[data-do=change]")?.remove();
  }

  join(urls) {
    this.#addUrl = urls.add;
    if (this.isNew) this.root.querySelector("[data-finish]").href = urls.check;
  }

  #show() {
    const { root } = this;
    const { isOwn, name, ageGroup, ageText, hasSymptoms } = answers();
    root.dataset.figure = FIGURES[ageGroup] ?? "adult";
    root.querySelector(".chest").classList.toggle("mirror", isOwn && !FIGURES[ageGroup]);
    // "Mine" with a young child's age is taken to mean that child.
    const about = [isOwn && FIGURES[ageGroup] ? "" : name, ageText];
    root.querySelector("[data-person]").textContent = about.filter(Boolean).join(" · ");
    show(root, "has-symptoms", hasSymptoms ? "yes" : "no");
  }
}
