"""Write the figures where pages and the model card read them."""

import json
import re
from dataclasses import asdict
from pathlib import Path

from processing import plots
from processing.evaluation.cases import Cases, Line
from processing.metrics.classification import calibration_bins, roc_points
from processing.metrics.published_metrics import FIGURES_FILE
from processing.npz import STARTER_DIR

_GENERATED = re.compile(r"(?<=<!-- figures -->\n).*(?=<!-- end of figures -->)", re.DOTALL)
PREVALENCE = 1 / 20
PLOTTED_BINS = 5


def as_markdown(sections: dict[str, list[Line]]) -> str:
    parts = []
    for name, lines in sections.items():
        rows = [
            f"| {title} | {figure.value:.3f} | {figure.low:.3f} to {figure.high:.3f} "
            f"| {figure.count} |"
            for _, title, figure in lines
        ]
        table = [
            "| Measure, on development sets | Value | 95% interval | Count |",
            "|---|---|---|---|",
            *rows,
        ]
        parts += [f"### {name}", "\n".join(table)] if rows else []
    return "\n\n".join([*parts, "### When 1 person in 20 has a murmur", _meaning(sections)]) + "\n"


def publish(sections: dict[str, list[Line]], sets: dict[str, Cases], card: Path) -> None:
    figures = {
        line.key: {
            name: round(value, 4) if isinstance(value, float) else value
            for name, value in asdict(line.figure).items()
        }
        for lines in sections.values()
        for line in lines
    }
    rows = ",\n".join(f"  {json.dumps(key)}: {json.dumps(own)}" for key, own in figures.items())
    (STARTER_DIR / FIGURES_FILE).write_text(f"{{\n{rows}\n}}\n", encoding="utf-8")
    text = _GENERATED.sub(lambda _: as_markdown(sections), card.read_text(encoding="utf-8"))
    card.write_text(text, encoding="utf-8")

    scores = {name: (cases.has_murmur, cases.murmur_probabilities) for name, cases in sets.items()}
    curves = {name: tuple(roc_points(*pair)) for name, pair in scores.items()}
    bins = {name: calibration_bins(*pair, PLOTTED_BINS)[:2] for name, pair in scores.items()}
    images = card.parent / "images"
    images.mkdir(exist_ok=True)
    (images / "murmur-roc.png").write_bytes(
        plots.roc(curves, title="Murmur or normal, on development sets")
    )
    (images / "murmur-calibration.png").write_bytes(plots.calibration(bins))


def _meaning(sections: dict[str, list[Line]]) -> str:
    values = {line.key: line.figure.value for lines in sections.values() for line in lines}
    rows = [
        "| Development set | Flagged, in 1,000 | Of those, with a murmur | Murmurs missed |",
        "|---|---|---|---|",
    ]
    for title, key in (
        ("Children (circor), one site", "circor."),
        ("Children (circor), sites combined", "circor.check_"),
        ("Children (pascal-b), one site", "pascal-b."),
    ):
        if f"{key}sensitivity" in values and f"{key}specificity" in values:
            murmurs = 1000 * PREVALENCE
            found = murmurs * values[f"{key}sensitivity"]
            flagged = found + (1000 - murmurs) * (1 - values[f"{key}specificity"])
            rows.append(f"| {title} | {flagged:.0f} | {found:.0f} | {murmurs - found:.0f} |")
    return "\n".join(rows)
