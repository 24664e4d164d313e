// Keeps the answers on whose heart it is, their age and their month of birth in step.

const root = document.querySelector("[data-questions]");
const ages = JSON.parse(document.getElementById("ages")?.textContent ?? "{}");
const field = (name) => root.querySelector(`[name=${name}]`);
const chosen = (name) => root.querySelector(`[name=${name}]:checked`);

function chooseAge(value) {
  for (const input of root.querySelectorAll("[name=age_group]")) {
    input.checked = input.value === value;
  }
}

/** Null unless both the month and the year are given. */
function monthsOld() {
  const [month, year] = [field("birth_month").value, field("birth_year").value];
  const now = new Date();
  return month && year ? (now.getFullYear() - year) * 12 + now.getMonth() + 1 - month : null;
}

function follow({ target: { name, value } }) {
  if (name === "who") chooseAge(ages[value] || null);
  if (name === "who" || name === "age_group") field("birth_month").value = field("birth_year").value = "";
  else if (name.startsWith("birth") && monthsOld() !== null) chooseAge(null);
  const { incomplete, future } = root.querySelector(".birth").dataset;
  const isPartial = monthsOld() === null && field("birth_month").value + field("birth_year").value;
  field("birth_year").setCustomValidity(isPartial ? incomplete : monthsOld() < 0 ? future : "");
}

/** What the recorder shows of the answers. The site works out the exact age group. */
export function answers() {
  const [who, age, months] = [chosen("who"), chosen("age_group"), monthsOld()];
  const byBirth = months === null ? "" : months <= 12 ? "infant" : months <= 144 ? "child" : "adult";
  const textOf = (input) => input.parentElement.textContent.trim();
  const born = `${field("birth_month").selectedOptions[0].text} ${field("birth_year").value}`;
  return {
    isOwn: who.value === "me",
    name: (who.value === "other" && field("name").value.trim()) || textOf(who),
    ageGroup: age?.value || byBirth,
    ageText: age?.value ? textOf(age) : born.trim(),
    hasWarning: Boolean(chosen("warnings")),
    hasSymptoms: Boolean(chosen("symptoms")),
    ticked: [...root.querySelectorAll("[name=warnings]:checked, [name=symptoms]:checked")].map(({ value }) => value),
  };
}

if (root) {
  root.addEventListener("change", follow);
  // A field that is folded away cannot show what is wrong with it.
  root.addEventListener("invalid", () => (root.querySelector(".birth").open = true), true);
  if (chosen("who") && !chosen("age_group")?.value) chooseAge(ages[chosen("who").value] || null);
  root.addEventListener("change", ({ target }) => {
    if (target.name === "warnings" && target.checked)
      root.querySelector(".warning-advice").scrollIntoView({ block: "nearest" });
  });
}
