"""Audacity's label tracks: a text file beside a recording, with one named region a line."""

import re
import unicodedata
from dataclasses import replace
from pathlib import Path

from processing.datasets.dataset import DatasetError
from processing.datasets.formats.regions import Region, label_text, sounds_in, states_in
from processing.datasets.segmentations import INVALID
from processing.datasets.survey import Survey
from processing.datasets.tables.cells import number, plain_cell
from processing.datasets.tables.encodings import read_lines
from processing.datasets.tables.grids import Grid, text_grids
from processing.datasets.tables.labels import read_label

NAME_ENDING = re.compile(r"[-_. ](labels?|label.?track|annotations?)$")
TIME = r"-?\d+(?:[.,]\d*)?(?:[eE][-+]?\d+)?"
# Old versions wrote a point with no end.
LINE = re.compile(rf"(?P<start>{TIME})(?:\s+(?P<end>{TIME}))?(?:\s+(?P<text>.*))?")
FREQUENCY_MARK = "\\"


def tracks(survey: Survey) -> dict[Path, Path]:
    """The text file that is named after each recording, where there is one."""
    texts = {}
    for path in survey.files:
        if path.suffix.lower() == ".txt":
            texts[path.parent, NAME_ENDING.sub("", path.stem.casefold())] = path
    return {
        audio: texts[key]
        for audio in (survey.audio if texts else ())
        for name in (audio.stem, audio.name)
        if (key := (audio.parent, name.casefold())) in texts
    }


def read(survey: Survey) -> None:
    """Give recordings their segmentation, and their label if nothing else has."""
    unsettled = set(survey.unsettled())
    for audio, path in tracks(survey).items():
        regions = _regions(survey, path)
        reading = read_label(label_text(regions)) if audio in unsettled else None
        if reading:
            survey.recognise("audacity")
            survey.add_alone(audio, **vars(reading))
        elif regions and audio in unsettled and survey.keeps_unlabelled:
            survey.add_alone(audio, label="")
        entry = survey.entries.get(audio)
        if entry and regions and not entry.states and not entry.sounds:
            states, sounds = tuple(states_in(regions)), tuple(sounds_in(regions))
            survey.entries[audio] = replace(entry, states=states, sounds=sounds)


def _regions(survey: Survey, path: Path) -> list[Region]:
    """None from a file of notes, in which no line has two times."""
    try:
        text = unicodedata.normalize("NFKC", "\n".join(read_lines(path)))
    except DatasetError:
        return []
    # A track that went through a spreadsheet may have quotes or another separator.
    grids = [([line] for line in text.split("\n")), *text_grids(text)]
    lines = max(map(_label_lines, grids), key=lambda each: sum(bool(m and m["end"]) for m in each))
    matches = [match for match in lines if match]
    if not any(match["end"] or "\t" in match[0] for match in matches):
        return []
    try:
        regions = [_region(match) for match in matches]
    except ValueError:
        survey.warn(path, INVALID)
        return []
    if len(matches) < len(lines):
        survey.warn(path, f"Lines that are not labels were left out: {len(lines) - len(matches)}.")
    return regions


def _label_lines(grid: Grid) -> list[re.Match[str] | None]:
    lines = (plain_cell("\t".join(row)) for row in grid)
    return [LINE.fullmatch(line) for line in lines if line and not line.startswith(FREQUENCY_MARK)]


def _region(match: re.Match[str]) -> Region:
    # A label can be dragged to before the start of the sound.
    times = (match["start"], match["end"] or match["start"])
    start_s, end_s = (max(0, number(time)) for time in times)
    return Region(start_s, end_s, plain_cell(match["text"] or ""))
