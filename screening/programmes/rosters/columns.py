"""How people head a roster's columns and say yes or no. What is not listed is reported."""

from django.utils.translation import gettext as _

from processing.datasets.tables.cells import word_key
from screening.core.refusal import Refusal

# For each meaning, the more exact names come first.
SPELLINGS = {
    "reference": "reference ref patientreference patientref patientid studentid pupilid "
    "participantid personid studyid studentnumber studentno pupilnumber admissionnumber "
    "admissionno admno registrationnumber regno recordnumber mrn referenz referencia matricule "
    "matricula id idnumber idno identifier code rollnumber rollno",
    "name": "fullname patientname studentname pupilname childname childsname participantname "
    "nameofstudent nameofpupil nameofchild name names nomecompleto nombrecompleto nom nombre nome "
    "patient student pupil",
    "first_name": "firstname firstnames givenname givennames forename forenames vorname prenom",
    "last_name": "lastname surname familyname nachname apellido apellidos sobrenome",
    "group": "group class classname form grade school village gruppe klasse groupe classe grupo "
    "turma clase",
    "age": "agegroup age ageyears ageinyears ageyrs alter edad idade",
    "born": "dateofbirth dob birthdate birthday born yearofbirth birthyear geburtsdatum "
    "datedenaissance fechadenacimiento datadenascimento",
    "contact": "contact phone phonenumber telephone tel mobile contactnumber parentphone "
    "guardianphone parentcontact guardiancontact telefon telefono telefone",
    "consent": "consent consented consentgiven screeningconsent consenttoscreening "
    "parentalconsent parentconsent guardianconsent consentform consentyn consentyesno "
    "einwilligung consentement consentimiento consentimento",
    "training": "trainingconsent consenttotraining researchconsent consenttoresearch training "
    "research",
}
MEANINGS = {key: meaning for meaning, keys in SPELLINGS.items() for key in keys.split()}
NAMING = {"reference", "name", "first_name", "last_name"}
YES = "yes y true 1 ja j wahr oui vrai si sim verdadero signed given agreed \u2713 \u2714 \u2611"
NO = "no n false 0 nein falsch non faux nao falso refused declined withdrawn"
ANSWERS: dict[str, bool | None] = {
    **dict.fromkeys(YES.split(), True),
    **dict.fromkeys(NO.split(), False),
    **dict.fromkeys(["", "-", "na", "null", "none", "nan", "pending", "unknown", "notasked"]),
}


def is_header(cells: list[str], least: int) -> bool:
    meanings = {MEANINGS[key] for key in map(word_key, cells) if key in MEANINGS}
    return len(meanings) >= least and not meanings.isdisjoint(NAMING)


def places_in(header: list[str]) -> dict[str, int]:
    keys = [word_key(name) for name in header]
    places: dict[str, int] = {}
    for key, meaning in MEANINGS.items():
        if key in keys and meaning not in places:
            places[meaning] = keys.index(key)
            if keys.count(key) > 1:
                message = _("Two columns are named “%s”. Rename or remove one.")
                raise Refusal("bad_roster", message % header[places[meaning]])
    return places


def answer_in(text: str) -> bool | None:
    """Raises `KeyError` for anything doubtful, such as "yes?" or "x"."""
    return ANSWERS[text if "?" in text else word_key(text) or text.rstrip("\ufe0f")]
