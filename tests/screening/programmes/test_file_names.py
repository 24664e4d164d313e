from screening.programmes.rosters.patients import new_patient
from screening.programmes.visits.file_names import match_files

ROSTER = {
    "School-A 017": "Zoë Müller",
    "School-A 01": "Ade P Bello",
    "2": "Sam Lee",
    "19": "Sam Lee",
    "1-23": "",
    "MV-4": "",
}
SURE = {
    "School-A 017 mitral.wav": ("School-A 017", "MV"),
    "school_a_17-LLSB_2.WAV": ("School-A 017", "TV"),
    "2026-12-19_10-02-19 SchoolA017MV.m4a": ("School-A 017", "MV"),
    "Export/School-A 01/left upper sternal border.wav": ("School-A 01", "PV"),
    "Muller, Zoe - aortic.wav": ("School-A 017", "AV"),
    "Ade P Bello apex.wav": ("School-A 01", "MV"),
    "019_A.wav": ("19", "AV"),
    "School-A 017/mitral (2).wav": ("School-A 017", "MV"),
    "Class 2/19 mitral.wav": ("19", "MV"),
    "19/19 mitral.wav": ("19", "MV"),
    "MV-4 TV.wav": ("MV-4", "TV"),
    "1-23 PV.wav": ("1-23", "PV"),
}
IN_DOUBT = [
    "Sam Lee MV.wav",
    "School-B 019 MV.wav",
    "School-A 017 Sam Lee MV.wav",
    "School-A 017.wav",
    "School-A 017 MV AV.wav",
    "12-3 PV.wav",
    "999_MV_2.wav",
    "recording.wav",
    "19/2_pulmonary.wav",
    "School-A 017 Zoe/2 pulmonary.wav",
    "Recording 19 aortic.wav",
    "mitral (2).wav",
    "",
]


def test_a_file_is_matched_for_sure_only_when_its_name_says_one_person_and_one_site(programme):
    patients = [new_patient(programme, reference=key, name=name) for key, name in ROSTER.items()]
    references = {each.pk: each.reference for each in programme.patients.bulk_create(patients)}
    matches = match_files(programme, [*SURE, *IN_DOUBT])
    sure = {
        each.name: (references[each.patient_id], each.site) for each in matches if not each.doubt
    }
    assert sure == SURE
