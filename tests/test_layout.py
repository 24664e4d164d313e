from collections import Counter
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def test_no_folder_holds_more_than_15_modules():
    folders = Counter(
        str(path.parent.relative_to(ROOT))
        for package in ("processing", "screening")
        for path in (ROOT / package).rglob("[a-z]*.py")
    )
    assert folders["processing"] > 0
    assert {folder: count for folder, count in folders.items() if count > 15} == {}
