"""The generated parts of docs/methods.md. `python -m benchmarks.methods_table` rewrites them."""

import json
import re
from pathlib import Path
from typing import Any

from processing.methods import list_methods
from processing.metrics.bootstrap import exact_interval

RESULTS = Path(__file__).with_name("methods.json")
DOCUMENT = Path(__file__).parent.parent / "docs" / "methods.md"
SETS = {
    "circor": "CirCor",
    "physionet": "PhysioNet",
    "pascal-a": "PASCAL A",
    "pascal-b": "PASCAL B",
    "yaseen": "Yaseen",
}
PROTOCOLS = {"people": "By person", "sources": "Unseen device"}
MEASURES = {"auroc": "AUROC", "mean_accuracy": "Mean of sensitivity and specificity"}
OURS = "lubdub"
Results = dict[str, dict[str, Any]]


def between_marks(document: str, mark: str, text: str) -> str:
    pattern = f"(?<=<!-- {mark} -->\n).*?(?=<!-- /{mark} -->)"
    return re.sub(pattern, lambda _: text + "\n", document, flags=re.DOTALL)


def markdown_table(rows: list[list[str]]) -> str:
    return "\n".join(
        f"| {' | '.join(row)} |" for row in [rows[0], ["---"] * len(rows[0]), *rows[1:]]
    )


def rewrite(document: str, results: Results) -> str:
    results = {name: results[name] for name in sorted(results, key=lambda name: name != OURS)}
    parts = [
        f"The `{OURS}` figures were measured with the networks of `{results[OURS]['starter']}`."
    ]
    for measure, title in MEASURES.items():
        parts += [f"### {title}", _table(results, measure), _standing(results, measure)]
    document = between_marks(document, "table", "\n\n".join(parts))
    document = between_marks(document, "costs", _costs(results))
    return between_marks(document, "papers", _papers(results))


def _rows(results: Results, measure: str) -> dict[str, dict[str, dict[str, Any]]]:
    return {
        f"{title}: {name}": {each: run[protocol][source][measure] for each, run in results.items()}
        for protocol, title in PROTOCOLS.items()
        for source, name in SETS.items()
    }


def _leaders(figures: dict[str, dict[str, Any]]) -> list[str]:
    """Figures that print alike are a tie."""
    shown = {name: round(figure["value"], 2) for name, figure in figures.items()}
    return [name for name, value in shown.items() if value == max(shown.values())]


def _table(results: Results, measure: str) -> str:
    rows = [["Development set", "Recordings", *(f"`{name}`" for name in results)]]
    for heading, figures in _rows(results, measure).items():
        cells = {name: _interval(figure, ".2f") for name, figure in figures.items()}
        if len(leaders := _leaders(figures)) == 1:
            cells[leaders[0]] = f"**{cells[leaders[0]]}**"
        rows.append([heading, f"{figures[OURS]['count']:,}", *cells.values()])
    return markdown_table(rows)


def _interval(figure: dict[str, Any], form: str) -> str:
    """No interval is shown as a single point, which would claim certainty."""
    value, low, high = figure["value"], figure["low"], figure["high"]
    if low == high and value in (0, 1):
        # Stored figures count recordings. Only sets with one for each person have scored this.
        low, high = exact_interval(value, figure["count"])
    if f"{low:{form}}" == f"{high:{form}}":
        form = ".3f" if f"{low:.3f}" != f"{high:.3f}" else ".4f"
    return f"{value:{form}} ({low:{form}} to {high:{form}})"


def _standing(results: Results, measure: str) -> str:
    leaders = {heading: _leaders(row) for heading, row in _rows(results, measure).items()}
    first = sum(names == [OURS] for names in leaders.values())
    behind = sum(OURS not in names for names in leaders.values())
    tied = len(leaders) - first - behind
    others = f"tied in {tied} and behind in {behind}"
    return f"`{OURS}` is first in {first} of {len(leaders)} rows, {others}."


def _costs(results: Results) -> str:
    rows = [
        [f"`{name}`", f"`{run['classifier']}`", f"{run['ms_per_recording']:.0f}"]
        for name, run in results.items()
    ]
    return markdown_table([["Method", "Classifier in these tables", "CPU ms a recording"], *rows])


def _papers(results: Results) -> str:
    rows = [["Method", "Published", "Our test", "Recordings", "Our figure"]]
    for method in list_methods():
        for label, figure in results.get(method.name, {}).get("paper", {}).items():
            shown = _interval(figure, ".1%" if figure["measure"] == "accuracy" else ".2f")
            is_repeat = rows[-1][0] == f"`{method.name}`"
            published = "As above" if is_repeat else method.published or ""
            rows.append([f"`{method.name}`", published, label, f"{figure['count']:,}", shown])
    return markdown_table(rows)


if __name__ == "__main__":
    DOCUMENT.write_text(rewrite(DOCUMENT.read_text(), json.loads(RESULTS.read_text())))
