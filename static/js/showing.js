// Scripts hold no words. A page has every message, translated, and a script picks which to show.

/** Show the elements whose `data-<name>` lists `value`, and hide the others that have it. */
export function show(root, name, value) {
  for (const element of root.querySelectorAll(`[data-${name}]`)) {
    element.hidden = !element.getAttribute(`data-${name}`).split(" ").includes(value);
  }
}
