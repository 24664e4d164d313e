"""Labels as clinicians write them, such as "S3" or "grade 2/6 late systolic murmur".

Every word of a phrase must be known, so "no systolic murmur" and "possible S3" are never misread.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from processing.datasets.tables.cells import word_key
from processing.datasets.tables.spellings import LABELS, SITES, grade_of, key_of, timing_of


@dataclass(frozen=True)
class LabelReading:
    label: str
    """Empty when a row gives none."""
    murmur_timing: str = ""
    murmur_grade: str = ""
    diagnosis: str = ""


# When a recording has several findings, the first of these is its label.
PRECEDENCE = (
    *("murmur", "extra_sound", "extrasystole", "abnormal", "murmur_elsewhere", "unsure"),
    *("artifact", "normal"),
)
NORMAL = re.compile(r"normals1(and)?s2|s1(and)?s2normal|no(heart)?murmurs?(heard)?|nad|wnl")
EXTRA_SOUND = re.compile(
    r"(s3|s4|s3s4|(third|fourth|3rd|4th)(heart)?sound)(gallop)?(rhythm)?(present)?"
    r"|(summation|atrial|ventricular)?gallop(rhythm)?"
    r"|((early|mid|late)?systolic)?(ejection)?click|openingsnap"
)
EXTRASYSTOLE = re.compile(
    r"(pvc|pac|vpb|apb|ectopic)s?|(atrial|ventricular)?(extrasystole|ectopicbeat)s?"
    r"|premature(atrial|ventricular)?(beat|contraction)s?"
)
DIAGNOSIS = re.compile(
    r"(mild|moderate|severe)?([amtp][sr]|mvp|[av]sd|pda|(valve|valvular|rheumatic)(heart)?disease"
    r"|(aortic|mitral|tricuspid|pulmonary|pulmonic)(valve)?"
    r"(stenosis|regurgitation|insufficiency|prolapse)"
    r"|(atrial|ventricular)septaldefect|patentductus(arteriosus)?)"
)
MURMUR_NOUN = re.compile(r"murmurs?|sem|esm|psm|hsm|edm|mdm")
MURMUR_WORD = re.compile(
    r"(early|mid|late|holo|pan|pre|proto|tele)?(systolic|diastolic)?|continuous|ejection|heart"
    r"|innocent|functional|physiologic(al)?|benign|flow|stills?|pathologic(al)?|machinery|soft|loud"
    r"|faint|harsh|blowing|musical|vibratory|rumbling|(de)?crescendo|present|heard|at|the|an?"
)
GRADE = re.compile(r"\b(?:grade\s*)?(?:[1-6]|iv|vi?|i{1,3})\s*/\s*(?:6|vi)\b|\bgrade\s*\w+")
# In notes, "murmur (-)" means that there is none.
DENIED = re.compile(r"[-\u2013\u2212]\s*\)?$")
SEPARATOR = re.compile(r"(?i)[,;+&|]|\band\b|\bwith\b")
MAX_PHRASE_CHARACTERS = 200


@lru_cache(maxsize=1024)
def read_label(text: str) -> LabelReading | None:
    """None if any part of it is not known, or if its parts contradict each other."""
    if len(text) > MAX_PHRASE_CHARACTERS:
        return None
    if whole := _read_part(text):
        return whole
    parts = [_read_part(part.strip()) for part in SEPARATOR.split(text)]
    return strongest([part for part in parts if part]) if all(parts) else None


def strongest(readings: Sequence[LabelReading]) -> LabelReading | None:
    """One label for several findings. None if one of them is `normal` and another is not."""
    labels = {reading.label for reading in readings}
    if not labels or ("normal" in labels and len(labels) > 1):
        return None
    first = min(readings, key=lambda reading: PRECEDENCE.index(reading.label))
    diagnoses = "+".join(reading.diagnosis for reading in readings if reading.diagnosis)
    return LabelReading(first.label, first.murmur_timing, first.murmur_grade, diagnoses)


def _read_part(text: str) -> LabelReading | None:
    key = key_of(text)
    if key != word_key(text) or DENIED.search(text):
        return None
    if murmur := _read_murmur(text):
        return murmur
    if key in LABELS:
        return LabelReading(LABELS[key])
    patterns = {"normal": NORMAL, "extra_sound": EXTRA_SOUND, "extrasystole": EXTRASYSTOLE}
    for label, pattern in patterns.items():
        if pattern.fullmatch(key):
            return LabelReading(label)
    return LabelReading("abnormal", diagnosis=text) if DIAGNOSIS.fullmatch(key) else None


def _read_murmur(text: str) -> LabelReading | None:
    graded = GRADE.search(text := text.casefold().replace("_", " "))
    grade = (grade_of(graded[0]) or None) if graded else ""
    words = re.findall(r"\w+", re.sub("['\u2019]", "", GRADE.sub(" ", text)))
    words = [word for each in words for word in re.split("(murmurs?)$", each) if word]
    others = [word for word in words if not MURMUR_NOUN.fullmatch(word)]
    if grade is None or others == words:
        return None
    if not all(MURMUR_WORD.fullmatch(word) or SITES.get(word, "Phc") != "Phc" for word in others):
        return None
    return LabelReading("murmur", timing_of(" ".join(words)), grade)
