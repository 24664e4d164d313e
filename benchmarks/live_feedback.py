"""How well the recorder's live feedback tells a heartbeat from anything else.

    python -m benchmarks.live_feedback CORPUS

It runs the page's own scripts in Chromium, on people whom the frame network never heard.
"""

import argparse
from collections import defaultdict
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

from processing.audio import decode
from processing.datasets import read_dataset
from processing.datasets.entry import Entry
from processing.inference.starter_people import network_people
from processing.metrics.bootstrap import resample_people
from tests.support.browser_model import feedback_states, listening_page
from tests.support.chromium import launch_chromium

RATE_HZ = 8000
# The recorder starts by itself after this long, whatever it hears.
HEARD_S = 10
SOON_S = 3
# More would only lengthen the run.
MOST_A_GROUP = 100
DEVICES = {"pascal-a": "Phone", "circor": "Stethoscope (CirCor)"}


def group_of(entry: Entry) -> str | None:
    if entry.label == "artifact":
        return "No heart: speech, rooms and handling"
    if entry.source in DEVICES and entry.label in ("murmur", "normal", "extra_sound"):
        murmur = ", murmur" if entry.label == "murmur" else ", no murmur"
        return DEVICES[entry.source] + ("" if entry.source == "pascal-a" else murmur)
    is_good_adult = entry.source.startswith("physionet") and entry.quality == "good"
    return "Stethoscope (PhysioNet, good quality)" if is_good_adult else None


def unseen_groups(corpus: Path) -> dict[str, list[Entry]]:
    groups = defaultdict(list)
    for entry in read_dataset(corpus).entries:
        if entry.person not in network_people() and (group := group_of(entry)):
            groups[group].append(entry)
    rng = np.random.default_rng(0)
    return {
        name: [entries[at] for at in rng.permutation(len(entries))[:MOST_A_GROUP]]
        for name, entries in sorted(groups.items())
    }


def share(values: list[float], people: list[str]) -> str:
    figure = resample_people(lambda rows: float(np.array(values)[rows].mean()), people)
    return f"{figure.value:.0%} ({figure.low:.0%} to {figure.high:.0%})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    groups = unseen_groups(parser.parse_args().corpus)
    print(f"| Sound | Recordings | Heartbeat by {SOON_S} s | By {HEARD_S} s |\n|---|---|---|---|")
    with sync_playwright() as driver, launch_chromium(driver) as browser:
        page = listening_page(browser)
        for name, entries in groups.items():
            people, first_s = [], []
            for entry in entries:
                samples = decode(entry.path, RATE_HZ).samples[: HEARD_S * RATE_HZ]
                if len(samples) >= SOON_S * RATE_HZ:
                    states = feedback_states(page, samples, RATE_HZ, until="heart")
                    people.append(entry.person)
                    first_s.append(states[-1][0] if states[-1][1] == "heart" else np.inf)
            soon, ever = (share([s <= by for s in first_s], people) for by in (SOON_S, HEARD_S))
            print(f"| {name} | {len(people)} | {soon} | {ever} |", flush=True)


if __name__ == "__main__":
    main()
