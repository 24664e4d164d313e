"""Measure the shipped starter model on people and devices that it was not trained on."""

import argparse
from pathlib import Path

from processing.evaluation.murmurs import murmur_sets
from processing.evaluation.publishing import as_markdown, publish
from processing.evaluation.report import report
from processing.evaluation.trials import run_trials
from processing.training.data.training_data import read_entries


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m processing.evaluation", description=__doc__)
    parser.add_argument("data", nargs="+", type=Path, help="data sets in any importable layout")
    parser.add_argument("--rhythms", type=Path, help="real beat times, for the rhythm figures")
    parser.add_argument(
        "--publish", type=Path, metavar="CARD", help="update this model card and the site's figures"
    )
    options = parser.parse_args()
    try:
        trials = run_trials(read_entries(options.data), rhythms=options.rhythms)
    except ValueError as error:
        parser.exit(1, f"{error}\n")
    sections = report(trials)
    print(as_markdown(sections))
    if options.publish:
        publish(sections, murmur_sets(trials), options.publish)


if __name__ == "__main__":
    main()
