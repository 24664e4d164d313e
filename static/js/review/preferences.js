// Controls marked `data-preference`, remembered in this browser.
const KEY = "lubdub.workbench.1";
const controls = [...document.querySelectorAll("[data-preference]")];
const listeners = [];
export const preferences = {};

function read(control) {
  if (control.type === "checkbox") return control.checked;
  return Number.isNaN(Number(control.value)) ? control.value : Number(control.value);
}

// Storage can be blocked or damaged, and the workbench must open all the same.
function withStorage(use) {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}

const stored = withStorage((storage) => JSON.parse(storage.getItem(KEY))) ?? {};
for (const control of controls) {
  const name = control.dataset.preference;
  if (control.type === "checkbox") control.checked = stored[name] ?? control.checked;
  else if ([...control.options].some(({ value }) => value === String(stored[name]))) {
    control.value = stored[name];
  }
  preferences[name] = read(control);
  control.addEventListener("change", () => {
    preferences[name] = read(control);
    withStorage((storage) => storage.setItem(KEY, JSON.stringify(preferences)));
    for (const listener of listeners) listener(name);
  });
}

export const onPreference = (listener) => listeners.push(listener);

export function stepChoice(select, by, { wrap = false } = {}) {
  const index = wrap ? (select.selectedIndex + by) % select.length : select.selectedIndex + by;
  if (!select.options[index]) return;
  select.selectedIndex = index;
  select.dispatchEvent(new Event("change"));
}
