from importlib import import_module
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.db import connection

from screening.recordings.results.answers import advice_for
from screening.review.models import Case
from tests.screening.review import case_rows


@pytest.mark.parametrize(("step", "told"), [("today", "clinician"), ("record_again", "murmur")])
def test_a_dispute_stored_by_the_release_shows_advice_to_see_a_doctor(
    step, told, readers, settings
):
    settings.REVIEW_READERS = 2
    heart_check = case_rows.check("murmur")
    case = heart_check.cases.get()
    case_rows.read(case, readers[0], "normal", step="nothing")
    case_rows.read(case, readers[1], "artifact", step=step)
    Case.objects.update(answer=None, notify_at=None)
    migration = import_module("screening.review.migrations.0007_show_waiting_advice")
    migration.show_advice(apps, SimpleNamespace(connection=connection))
    case.refresh_from_db()
    assert case.is_waiting and advice_for(heart_check).step.code == told
    assert bool(case.notify_at) == (told == "clinician")
