// What every part of the workbench needs from the page.
export const $ = (id) => document.getElementById(id);
export const { words, selection, combinable } = JSON.parse($("start").textContent);

export const fill = (text, values) => text.replace(/\{(\w+)\}/g, (_, name) => values[name]);
export const named = (findings) => findings.map((each) => words.findings[each]).join(" + ");
export const clamp = (value, low, high) => Math.max(low, Math.min(value, high));

// Children are added as nodes, so users' text stays text.
export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children.filter(Boolean));
  return made;
}

export function say(text, { failed = false } = {}) {
  $("status").textContent = text;
  $("status").classList.toggle("failed", failed);
}
