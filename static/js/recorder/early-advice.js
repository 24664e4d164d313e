// The advice that the age and symptoms alone call for, while a take cannot be sent.
// The site worked out each step and whom it is for, and put the most pressing first.

/** `reported` are "age:symptom" pairs. */
export function showEarlyAdvice(stage, reported = []) {
  const cards = [...stage.querySelectorAll("[data-advice-for]")];
  const first = cards.find(({ dataset }) => dataset.adviceFor.split(" ").some((pair) => reported.includes(pair)));
  for (const card of cards) card.hidden = card !== first;
  stage.querySelector("[data-general-advice]").hidden = Boolean(first);
}
