"""The preview of a bulk upload: where each file would go."""

from collections.abc import Sequence
from typing import Any

from screening.programmes.models import Programme
from screening.programmes.visits.file_names import match_files

SHOWN = ("id", "reference", "name", "consent")


def preview(programme: Programme, names: Sequence[str]) -> list[dict[str, Any]]:
    matches = match_files(programme, names)
    found = programme.patients.filter(pk__in={each.patient_id for each in matches})
    patients = {each["id"]: each for each in found.values(*SHOWN)}
    return [
        {
            "name": each.name,
            "patient": patients.get(each.patient_id),
            "site": each.site,
            "doubt": each.doubt,
        }
        for each in matches
    ]
