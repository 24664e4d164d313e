// Drawing the day's list, and what the site refused.

import { show } from "../../showing.js";
import { factsOf, referenceKey, statusOf, titleOf } from "./roster.js";
import { saveAsFile } from "./sound.js";
import { discard, soundOf } from "./storage.js";

const ROWS_AT_ONCE = 40;
// Whoever may still be in the room and needs something comes first.
const ORDER = ["retake", "begun", "waiting", "done", "declined"];

export class List {
  #shown = ROWS_AT_ONCE;
  #drawn = new Map();

  constructor(stage, { onOpen, onChange }) {
    Object.assign(this, { stage, onOpen, onChange });
    this.find = (selector) => stage.querySelector(selector);
    this.find("[type=search]").oninput = onChange;
  }

  showMore() {
    this.#shown += ROWS_AT_ONCE;
    this.onChange();
  }

  /** Fills a menu, and gives its value. With one choice, that is chosen. */
  menu(name, choices, { wanted, mayBeEmpty }) {
    const menu = this.find(`[name=${name}]`);
    if (this.#isNew(name, choices)) {
      menu.length = 1;
      menu.append(...choices.map(([value, text]) => new Option(text, value)));
    }
    const fallback = choices.length === 1 && !mayBeEmpty ? choices[0][0] : "";
    menu.value = choices.some(([value]) => value === wanted) ? wanted : fallback;
    menu.closest("label").hidden = !choices.length;
    return menu.value;
  }

  drawPeople(people, rules) {
    const statuses = new Map(people.map((person) => [person, statusOf(person, rules)]));
    const total = people.filter(({ consent }) => consent !== false).length;
    const done = [...statuses.values()].filter((status) => status === "done").length;
    this.find("[data-done]").textContent = done;
    this.find("[data-total]").textContent = total;
    Object.assign(this.find("progress"), { max: total || 1, value: done });

    const words = this.find("[type=search]").value.split(/\s+/).filter(Boolean).map(referenceKey);
    const isFound = ({ name, reference }) =>
      words.every((word) => [name, reference].some((text) => referenceKey(text).includes(word)));
    const rank = (person) =>
      person.tone === "urgent" ? -1 : ORDER.indexOf(statuses.get(person).replace("ask", "waiting"));
    const found = people.filter(isFound).sort((a, b) => rank(a) - rank(b));
    const rows = found.slice(0, this.#shown).map((person) => [person, statuses.get(person)]);
    this.find("[data-do=more]").hidden = found.length <= this.#shown;
    if (this.#isNew("people", rows))
      this.find("[data-people]").replaceChildren(...rows.map((row) => this.#row(...row)));
  }

  drawRefusals(entries, afterDiscard) {
    const card = this.find("[data-refusals]");
    card.hidden = !entries.length;
    if (!this.#isNew("refusals", entries)) return;
    const items = entries.map((entry) => {
      const item = card.querySelector("template").content.firstElementChild.cloneNode(true);
      const [save, drop] = item.querySelectorAll("button");
      item.querySelector("[data-name]").textContent = `${entry.reference} ${entry.site ?? ""}`;
      item.querySelector("[data-detail]").textContent = entry.refusal;
      save.hidden = entry.kind !== "take";
      save.onclick = async () => saveAsFile(await soundOf(entry), entry);
      drop.onclick = () => confirm(drop.dataset.discard) && discard(entry).then(afterDiscard);
      return item;
    });
    card.querySelector("ul").replaceChildren(...items);
  }

  /** Drawing the same again would take the focus, or the row, from under a finger. */
  #isNew(part, data) {
    const text = JSON.stringify(data);
    return this.#drawn.get(part) !== text && this.#drawn.set(part, text);
  }

  #row(person, status) {
    const item = this.find("[data-row]").content.firstElementChild.cloneNode(true);
    item.querySelector("[data-name]").textContent = titleOf(person);
    item.querySelector("[data-facts]").textContent = factsOf(person);
    const result = {
      className: `result ${person.tone ?? ""}`,
      textContent: person.next_step ?? "",
    };
    Object.assign(item.querySelector("[data-result]"), result);
    show(item, "status", status);
    item.firstElementChild.onclick = () => this.onOpen(person.id);
    return item;
  }
}
