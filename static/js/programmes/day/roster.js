// The day's people: the site's last list, with what has been done on this device laid over it.

// A site shows the best of its takes.
const SITE_STATES = ["none", "unusable", "doubtful", "waiting", "usable"];
const KEPT = ["waiting", "usable"];

const APPLY = {
  consent: (person, { body }) => (person.consent = body.to_screening),
  check: (person, { check, body }) => {
    if (person.check?.id !== check)
      person.check = { id: check, symptoms: [], sites: {}, tries: {} };
    Object.assign(person.check, body);
  },
  take: ({ check }, entry) => {
    if (check?.id !== entry.check || entry.refusal) return;
    const states = [check.sites[entry.site], entry.isDoubtful ? "doubtful" : "waiting"];
    check.sites[entry.site] = SITE_STATES.findLast((state) => states.includes(state));
    check.tries[entry.site] = (check.tries[entry.site] ?? 0) + 1;
  },
};

export function peopleOf(list, entries) {
  const people = new Map(structuredClone(list?.people ?? []).map((each) => [each.id, each]));
  for (const entry of entries) {
    if (entry.kind === "patient" && !people.has(entry.patient))
      people.set(entry.patient, { ...entry.body, age: entry.age, consent: null, check: null });
    const person = people.get(entry.patient);
    if (!person) continue;
    APPLY[entry.kind]?.(person, entry);
    // Calm advice from before this entry may no longer hold.
    if (!["attention", "urgent"].includes(person.tone)) person.next_step = "";
  }
  return [...people.values()];
}

export const stateAt = (person, site) => person.check?.sites[site] ?? "none";

/** The sites that are still wanted, in order. One that keeps failing is let go. */
export function sitesLeft(person, { sites, sitesNeeded, mostTries }) {
  const isSettled = (site) =>
    KEPT.includes(stateAt(person, site)) || person.check?.tries[site] >= mostTries;
  const left = sites.filter((site) => !isSettled(site));
  return sites.length - left.length >= sitesNeeded ? [] : left;
}

export function statusOf(person, rules) {
  if (!person.consent) return person.consent === false ? "declined" : "ask";
  const left = sitesLeft(person, rules);
  if (!left.length) return "done";
  if (left.some((site) => stateAt(person, site) !== "none")) return "retake";
  return left.length < rules.sites.length ? "begun" : "waiting";
}

/** The same whatever the case, accents, spaces, punctuation or leading zeros, as on the site. */
export function referenceKey(text) {
  const bare = text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[\u0300-\u036f]/g, "");
  return bare.replace(/(^|\D)0+(?=\d)/g, "$1").replace(/[^\p{L}\p{M}\p{N}]/gu, "") || text;
}

export const titleOf = (person) => person.name || person.reference;

export const factsOf = (person) =>
  [person.name && person.reference, person.group, person.age].filter(Boolean).join(" · ");
