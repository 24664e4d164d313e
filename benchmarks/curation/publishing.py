"""Writing a run's table into docs/retraining.md."""

from pathlib import Path

PAGE = Path(__file__).parents[2] / "docs" / "retraining.md"


def publish(name, heading, rows):
    """Replace what stands between `<!-- name -->` and `<!-- end of name -->`."""
    lines = [heading, ["---"] * len(heading), *rows]
    table = "".join(f"| {' | '.join(map(str, cells))} |\n" for cells in lines)
    print(table, flush=True)
    start, end = f"<!-- {name} -->\n", f"<!-- end of {name} -->"
    before, rest = PAGE.read_text(encoding="utf-8").split(start)
    PAGE.write_text(f"{before}{start}{table}{end}{rest.split(end)[1]}", encoding="utf-8")
