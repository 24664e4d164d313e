"""The generated parts of docs/methods.md."""

import re
from pathlib import Path
from typing import Any

from processing.methods import list_methods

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
MEASURES = {"auroc": "AUROC", "mean_accuracy": "the mean of sensitivity and specificity"}
OURS = "lubdub"
Results = dict[str, dict[str, Any]]


def between_marks(document: str, mark: str, text: str) -> str:
    pattern = f"(?<=<!-- {mark} -->\n).*?(?=<!-- /{mark} -->)"
    return re.sub(pattern, lambda _: text + "\n", document, flags=re.DOTALL)


def rewrite(document: str, results: Results) -> str:
    return between_marks(document, "table", f"{_table(results)}\n\n{_standing(results)}")


def _table(results: Results) -> str:
    methods = [method for method in list_methods() if method.name in results]
    methods.sort(key=lambda method: method.name == OURS)
    columns = [results[method.name] for method in methods]
    rows = [
        ["", *(f"`{method.name}`" for method in methods)],
        ["---"] * (len(methods) + 1),
        ["Classifier", *(column["classifier"] for column in columns)],
        ["Published", *(method.published or "none" for method in methods)],
        ["Our reproduction", *(_reproduction(column["paper"]) for column in columns)],
    ]
    for protocol, title in PROTOCOLS.items():
        for source, name in SETS.items():
            cells = [column[protocol][source] for column in columns]
            best = {m: max(cell[m]["value"] for cell in cells) for m in MEASURES}
            heading = f"{title}: {name}, n = {cells[0]['auroc']['count']}"
            rows.append([heading, *(_cell(cell, best) for cell in cells)])
    rows.append(["CPU ms a recording", *(f"{c['ms_per_recording']:.0f}" for c in columns)])
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _interval(figure: dict[str, Any], form: str) -> str:
    return f"{figure['value']:{form}} ({figure['low']:{form}} to {figure['high']:{form}})"


def _reproduction(paper: dict[str, dict[str, Any]]) -> str:
    parts = [
        f"{label}: {_interval(f, '.1%' if f['measure'] == 'accuracy' else '.2f')}, n = {f['count']}"
        for label, f in paper.items()
    ]
    return "<br>".join(parts) or "none"


def _cell(cell: dict[str, dict[str, Any]], best: dict[str, float]) -> str:
    marks = {name: "**" if cell[name]["value"] == best[name] else "" for name in MEASURES}
    return "<br>".join(
        f"{mark}{_interval(cell[name], '.2f')}{mark}" for name, mark in marks.items()
    )


def _standing(results: Results) -> str:
    lines = []
    for measure, title in MEASURES.items():
        behind = []
        for protocol, how in PROTOCOLS.items():
            for source, name in SETS.items():
                values = {m: r[protocol][source][measure]["value"] for m, r in results.items()}
                first = max(values, key=values.__getitem__)
                if values[first] > values.get(OURS, 0):
                    behind.append(f"{name} ({how.lower()}: `{first}`)")
        rows = len(PROTOCOLS) * len(SETS)
        others = f" Another method leads on {', '.join(behind)}." if behind else ""
        lines.append(
            f"- By {title}, `{OURS}` is first in {rows - len(behind)} of {rows} rows.{others}"
        )
    return "\n".join(lines)
