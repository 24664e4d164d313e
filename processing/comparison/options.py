"""The options of the `compare` command."""

from argparse import ArgumentParser
from pathlib import Path

from processing.comparison.plan import ALL_CLASSIFIERS, Protocol, Task
from processing.methods import list_methods, variants_of


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("path", nargs="?", type=Path, help="a data set, in any layout that can be imported")
    add("--method", choices=[method.name for method in list_methods()], default="lubdub")
    add(
        "--protocol",
        choices=[protocol.value for protocol in Protocol],
        default=Protocol.PEOPLE.value,
        help="paper: as published; people (default): nobody on both sides; "
        "sources: leave one device out",
    )
    add(
        "--task",
        choices=[task.value for task in Task],
        help="default: abnormal, or under `paper` the paper's own task",
    )
    add(
        "--classifier",
        action="append",
        default=[],
        help=f"may be repeated, or `{ALL_CLASSIFIERS}`; default: the method's usual ones",
    )
    variants = parser.add_mutually_exclusive_group()
    variants.add_argument("--variant", help="one setting from the paper's sweep")
    variants.add_argument("--sweep", action="store_true", help="every setting in the paper's sweep")
    add("--source", action="append", default=[], help="use only sources whose names begin so")
    tests = parser.add_mutually_exclusive_group()
    tests.add_argument("--test", type=Path, metavar="PATH", help="a fixed test set, in any layout")
    tests.add_argument("--test-fold", type=int, choices=range(5), help="test only on this fold")
    add("--seed", type=int, default=0)
    add("--jobs", type=int, default=-1, help="cores to use; default: all")
    add("--json", action="store_true", help="print one JSON line a classifier")
    add("--output", type=Path, metavar="FOLDER", help="also write a report, JSON, CSV and plots")
    add("--list", action="store_true", help="list methods, classifiers and variants")


def catalogue() -> str:
    return "\n".join(
        f"{method.name}: {method.summary} ({len(method.feature_names)} features)\n"
        f"  classifiers: {', '.join(method.all_classifiers)}\n"
        f"  variants: {', '.join(variant.variant for variant in variants_of(method.name))}\n"
        for method in list_methods()
    )
