"""How people spell column names and values. Whatever is not listed is reported, not guessed."""

import re
from functools import lru_cache

from processing.datasets.tables.cells import number, word_key


def _spellings(**words: str) -> dict[str, str]:
    """Each word by its own key and by those of its other spellings, best first."""
    return {
        word_key(spelling): word
        for word, others in words.items()
        for spelling in (word, *others.split())
    }


COLUMNS = _spellings(
    file="filepath path relativepath audiopath filename fname audiofile audiofilename wavfile "
    "soundfile recordingfile audio wav recording recordingname record recordname recordingid "
    "recordid clip datei dateiname fichier archivo arquivo ficheiro name id",
    label="labels finding findings class classlabel classification category befund etiqueta classe",
    murmur="murmurpresent hasmurmur",
    person="personid subject subjectid patient patientid participant participantid patientno "
    "patientnumber patientref patientcode pid paciente",
    source="dataset database collection",
    fold="",
    quality="signalquality recordingquality",
    diagnosis="diagnoses dx condition disease",
    site="chestsite location position auscultationsite auscultationlocation "
    "auscultationpoint recordinglocation recordingsite valve",
    age_group="agecategory age ageyears ageinyears",
    murmur_timing="timing",
    murmur_grade="grade murmurgrading",
    licence="license",
    credit="attribution citation",
)
LABELS = _spellings(
    normal="normals norm healthy nomurmur murmurabsent normalheartsound normalheartsounds",
    murmur="murmurs heartmurmur murmurpresent systolicmurmur diastolicmurmur",
    extra_sound="extrasounds extrahls extrahs extraheartsound extraheartsounds gallop",
    extrasystole="extrasystoles extrastole ectopic ectopicbeat prematurebeat",
    artifact="artifacts artefact artefacts noise",
    abnormal="abnormals",
    murmur_elsewhere="",
    unsure="uncertain cannottell",
)
# These answer "is there a murmur?", so they mean something only under that heading.
MURMUR_ANSWERS = LABELS | _spellings(
    murmur="present yes y true", normal="absent no n false", unsure="unknown"
)
SITES = _spellings(
    AV="a aor aortic aorticvalve aorticarea",
    PV="p pul pulmonary pulmonic pulmonaryvalve pulmonaryarea",
    TV="t tri tricuspid tricuspidvalve tricuspidarea",
    MV="m mit mitral mitralvalve mitralarea apex",
    Phc="other",
)
QUALITIES = _spellings(good="clean high", poor="bad noisy low")
AGE_GROUPS = _spellings(
    neonate="newborn", infant="baby", child="children", adolescent="teenager", adult="youngadult"
)
AGE_GROUP_ENDS_YEARS = {"infant": 1, "child": 12, "adolescent": 18, "adult": 130}
GRADES = {
    word_key(f"{spelling}{out_of}"): f"{roman}/VI"
    for grade, roman in enumerate(("I", "II", "III", "IV", "V", "VI"), start=1)
    for spelling, out_of in ((roman, "vi"), (roman, ""), (grade, "6"), (grade, ""))
}
NOT_KNOWN = {"", "nan", "na", "null", "none"}


@lru_cache(maxsize=1024)
def key_of(text: str) -> str:
    """A word's key. A question mark or an unreadable letter is doubt, and matches nothing."""
    return text if re.search("[?\ufffd]", text) else word_key(text)


def known(text: str) -> str:
    """The text, or nothing if it only says that the value is missing."""
    return "" if word_key(text) in NOT_KNOWN else text


def age_group_of(text: str) -> str | None:
    """From a group's name, an age in years, or a band of ages that lies within one group."""
    if band := re.fullmatch(r"(\d+) *[-\u2013] *(\d+)", text):
        youngest, oldest = map(age_group_of, band.groups())
        return youngest if youngest == oldest else None
    try:
        years = number(text)
    except ValueError:
        return AGE_GROUPS.get(key_of(text))
    return next((group for group, end in AGE_GROUP_ENDS_YEARS.items() if 0 <= years < end), None)
