"""Members of released classes that the project itself no longer calls."""

from datetime import timedelta

import pytest
from django.utils import timezone

from screening.recordings.hooks import ClinicianAnswer
from screening.recordings.models import Analysis
from screening.recordings.results.answers import answer_for
from tests.screening.review import case_rows


@pytest.mark.parametrize(("tone", "stands"), [("calm", False), ("urgent", True)])
def test_only_a_clinicians_warning_outlasts_a_later_recording(tone, stands):
    now = timezone.now()
    answer = ClinicianAnswer("Their step", "They heard.", tone, now)
    assert answer.outlasts(now) and answer.outlasts(now + timedelta(hours=1)) == stands


@pytest.mark.parametrize("regular", [True, False])
def test_an_answer_says_whether_the_rhythm_is_uneven(db, regular):
    heart_check = case_rows.check("normal")
    rhythm = {"regular": regular, "variation": 0.2}
    Analysis.objects.update(result=Analysis.objects.get().result | {"rhythm": rhythm})
    assert answer_for(heart_check).is_uneven != regular
