"""Retrain the shipped starter model: the frame network, the beat networks, then the forest."""

import argparse
from pathlib import Path

from processing.npz import STARTER_DIR
from processing.training.data import training_data
from processing.training.data.rhythms import read_rhythms
from processing.training.starter import build_starter

STEPS = 20_000


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m processing.training", description=__doc__)
    parser.add_argument("data", nargs="+", type=Path, help="data sets in any importable layout")
    parser.add_argument("--rhythms", type=Path, help="real beat times, for the frame network")
    parser.add_argument("--out", type=Path, default=STARTER_DIR, help="where the starter goes")
    parser.add_argument("--networks", type=Path, default=Path("build/networks"))
    parser.add_argument("--reuse-networks", action="store_true", help="refit the forest alone")
    parser.add_argument("--reuse-frame-network", action="store_true", help="refit all else")
    parser.add_argument("--steps", type=int, default=STEPS, help="for the frame network")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    try:
        entries = training_data.read_entries(options.data)
        if not options.reuse_networks:
            from processing.training.networks.schedule import (
                train_beat_networks,
                train_frame_network,
            )

            options.networks.mkdir(parents=True, exist_ok=True)
            taught = list(filter(training_data.teaches_network, entries))
            if not options.reuse_frame_network:
                rhythms = read_rhythms(options.rhythms) if options.rhythms else None
                train_frame_network(taught, options.networks, options.steps, options.seed, rhythms)
            train_beat_networks(taught, options.networks, options.seed)
        build_starter(entries, options.networks, options.out, options.seed)
    except ModuleNotFoundError as error:
        parser.exit(1, f'{error}. Install the training extra: pip install ".[train]"\n')
    except ValueError as error:
        parser.exit(1, f"{error}\n")
    print(f"Wrote the starter to {options.out}. Measure it with python -m processing.evaluation.")


if __name__ == "__main__":
    main()
