"""How people spell column names and values. Whatever is not listed is reported, not guessed."""

import re
from functools import lru_cache

from processing.datasets.tables.cells import number, whole_number, word_key


def _spellings(**words: str) -> dict[str, str]:
    """Each word by its own key and by those of its other spellings, best first."""
    return {
        word_key(spelling): word
        for word, others in words.items()
        for spelling in (word, *others.split())
    }


# Alone, "child" or "hospital" would not mean a person, but "child id" and "hospital number" do.
NUMBERED = (
    *("person", "subject", "patient", "participant", "student", "pupil", "child", "pt", "pat"),
    *("subj", "volunteer", "client", "medicalrecord", "hospital", "nhs", "chart", "case", "study"),
)
PERSON_IDS = " ".join(
    f"{who}{number}"
    for who in NUMBERED
    for number in ("id", "identifier", "no", "nr", "num", "number", "ref", "code")
)
COLUMNS = _spellings(
    file="filepath path relativepath audiopath filename fname audiofile audiofilename wavfile "
    "soundfile recordingfile audio wav recording recordingname record recordname recordingid "
    "recordid heartsoundid audiourl clip datei dateiname fichier archivo arquivo ficheiro name id",
    label="labels finding findings class classlabel classification category befund etiqueta classe "
    "heartsoundtype auscultationfinding",
    murmur="murmurpresent hasmurmur",
    person="personid subject subjectid patient patientid participant participantid patientno "
    f"patientnumber patientref patientcode pid paciente mrn {PERSON_IDS} student pupil uhid "
    "idpatient idpaciente patientenid patientennummer patientname studentname childname",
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
    AV="a aor ao aortic aorta aorticvalve aorticarea rusb ursb ruse rightuppersternalborder "
    "upperrightsternalborder rightuppersternaledge 2rics 2ndrics rightbase",
    PV="p pul pulm pulmonary pulmonic pulmonaryvalve pulmonicvalve pulmonaryarea pulmonicarea "
    "lusb ulsb luse leftuppersternalborder upperleftsternalborder leftuppersternaledge 2lics "
    "2ndlics leftbase",
    TV="t tri tric tricuspid tricuspidvalve tricuspidarea llsb llse leftlowersternalborder "
    "lowerleftsternalborder leftlowersternaledge lowerleftsternaledge 4lics 4thlics",
    MV="m mit mitral mitralvalve mitralarea apex apical cardiacapex",
    Phc="other erb erbs erbpoint erbspoint lmsb",
)
QUALITIES = _spellings(good="clean high", poor="bad noisy low")
AGE_GROUPS = _spellings(
    neonate="newborn", infant="baby", child="children", adolescent="teenager", adult="youngadult"
)
AGE_GROUP_ENDS_YEARS = {"infant": 1, "child": 12, "adolescent": 18, "adult": 130}
GRADES = {
    word_key(f"{spelling}{out_of}"): f"{roman}/VI"
    for grade, roman in enumerate(("I", "II", "III", "IV", "V", "VI"), start=1)
    for spelling, out_of in ((roman, "vi"), (roman, "6"), (roman, ""), (grade, "6"), (grade, ""))
}
TIMING = re.compile(
    r"\b(?:(early|mid|late|holo|pan|ejection)[-_ ]?)?(systolic|diastolic)\b|\b(continuous)\b"
)
TIMING_WORDS = {"pan": "holo", "ejection": "mid"}
YES_OR_NO = dict.fromkeys(("yes", "y", "true", "present", "x"), True)
YES_OR_NO |= dict.fromkeys(("no", "n", "false", "absent"), False)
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


def site_of(text: str) -> str | None:
    """AV, PV, TV or MV, or Phc for another place on the chest."""
    return SITES.get(key_of(text))


def grade_of(text: str) -> str | None:
    """From 3, 3.0, III, 3/6 or "grade 3". Grade 0 means no murmur, and gives nothing."""
    text = re.sub(r"(?i)^grade?\s*", "", text)
    if (whole := whole_number(text)) is not None:
        return "" if whole == 0 else GRADES.get(str(whole)) if whole < 7 else None
    return None if re.search(r"\d\s*[-.,]\s*\d", text) else GRADES.get(key_of(text))


def timing_of(text: str) -> str:
    """Such as `late-systolic` or `holosystolic`, or nothing unless the text gives exactly one."""
    found = TIMING.findall(text.lower().replace("_", " "))
    if len(found) != 1:
        return ""
    part, phase, continuous = found[0]
    part = TIMING_WORDS.get(part, part)
    return str(continuous or (f"{part}{phase}" if part in ("", "holo") else f"{part}-{phase}"))


def yes_or_no(text: str) -> bool | None:
    whole = whole_number(text)
    return bool(whole) if whole in (0, 1) else YES_OR_NO.get(key_of(text))
