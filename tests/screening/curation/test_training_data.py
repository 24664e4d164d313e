"""Who is trained on, who is tested on, and how much each counts."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

from processing.inference.rows import reference_rows, starter_rows
from processing.progress import no_progress
from screening.curation.models import Annotation, Assignment, Exclusion, Fingerprint
from screening.curation.retraining import training_data
from screening.recordings.choices import Purpose
from screening.recordings.models import Analysis, Check, Person, Recording
from screening.recordings.privacy.consents import withdraw_consent
from screening.recordings.privacy.erasure import erase_recording
from screening.review.models import Case, ConfirmedLabel, Referral
from tests.screening.curation.labelled_rows import plant

pytestmark = pytest.mark.django_db


def gathered():
    training_data.bring_up_to_date(no_progress)
    return training_data.gather_material()


def held_out(found):
    return found.cases.rows[~found.cases.is_reference]


def copy_sound(source, target):
    bits = Fingerprint.objects.get(recording=source).bits
    Fingerprint.objects.filter(recording=target).update(bits=bits)


def test_only_confirmed_consented_included_real_recordings_are_used(real_rows):
    kept, withdrawn, erased, excluded, unconfirmed, simulated = plant(real_rows(0, 6), fold=1)
    assert len(gathered().site) == 6
    withdraw_consent(heart_check=withdrawn.heart_check, purpose=Purpose.TRAINING)
    erase_recording(recording=erased)
    Exclusion.objects.create(recording=excluded)
    ConfirmedLabel.objects.filter(recording=unconfirmed).delete()
    Recording.objects.filter(pk=simulated.pk).update(origin="simulated")
    assert gathered().site.names.tolist() == [str(kept.pk)]


def test_about_one_person_in_five_is_tested_and_nobody_ever_moves(real_rows):
    plant(real_rows(0, 300))
    imported = plant(real_rows(0, 5), fold=1)
    first = gathered()
    assert 25 < len(held_out(first)) < 100
    assert not set(held_out(first).people) & set(first.site.people)
    Annotation.objects.filter(recording__in=imported).update(fold=0)
    plant(real_rows(0, 50))
    second = gathered()
    assert set(first.site.people) <= set(second.site.people)
    assert set(held_out(first).people) <= set(held_out(second).people)


def test_a_household_stays_on_one_side(real_rows, owner):
    plant(real_rows(0, 30), owner=owner)
    gathered()
    assert len(set(Assignment.objects.values_list("side", flat=True))) == 1


def test_the_starters_people_keep_their_side_whatever_a_table_says(real_rows):
    starter = starter_rows()
    for fold, known in ((0, starter[~starter.simulated]), (1, reference_rows())):
        [recording] = plant(real_rows(0, 1), fold=fold)
        Person.objects.filter(checks=recording.heart_check).update(import_key=known.people[0])
    found = gathered()
    assert found.site.people.tolist() == [starter[~starter.simulated].people[0]]
    assert held_out(found).people.tolist() == [reference_rows().people[0]]


def test_the_starters_recordings_are_recognised_under_other_names(command, shared, tmp_path):
    starter = starter_rows()
    names = starter[~starter.simulated].names[0], reference_rows().names[0]
    (tmp_path / "labels.csv").write_text("file,label,fold\n0.flac,normal,0\n1.flac,normal,1\n")
    for number, name in enumerate(names):
        shutil.copy(shared / "corpus" / name, tmp_path / f"{number}.flac")
    command("import_dataset", tmp_path)
    assert gathered().left_out == {"Already in the starter's rows": 2}
    sides = Recording.objects.values_list("original_name", "heart_check__person__assignment__side")
    assert dict(sides) == {"0.flac": "training", "1.flac": "test"}


def test_a_copy_follows_its_original_and_counts_once(real_rows):
    [original] = plant(real_rows(0, 1), fold=1)
    gathered()
    [copy] = plant(real_rows(0, 1), fold=0)
    copy_sound(original, copy)
    found = gathered()
    assert (found.site.names.tolist(), len(held_out(found))) == ([str(original.pk)], 0)
    erase_recording(recording=original)
    assert gathered().site.names.tolist() == [str(copy.pk)]


def test_copies_with_different_labels_are_both_left_out(real_rows):
    copy_sound(*plant(real_rows(1, 1), fold=1))
    assert gathered().left_out == {"Copies with different labels": 2}


def test_a_person_merged_from_both_sides_is_used_on_neither(real_rows):
    [trained], [held] = (plant(real_rows(0, 1), fold=fold) for fold in (1, 0))
    gathered()
    Check.objects.filter(pk=trained.heart_check_id).update(person=held.heart_check.person)
    trained.heart_check.person.delete()
    assert gathered().left_out == {"Their person is on both sides": 2}


@pytest.mark.parametrize("later", ["suspect_label", "curator"])
def test_a_sampled_clear_result_stands_for_those_that_were_not_reviewed(real_rows, later):
    sampled, flagged = recordings = plant(real_rows(2, 0))
    for recording, chance, reason in ((sampled, 0.05, "sample"), (flagged, 1, "flagged")):
        Assignment.objects.create(person=recording.heart_check.person, side="test")
        case = Case.objects.create(heart_check=recording.heart_check, reason=reason, chance=chance)
        Referral.objects.create(case=case, reason=reason, chance=chance)
        Referral.objects.create(case=case, reason=later)
    rows = held_out(gathered())
    weights = dict(zip(rows.names, rows.weights, strict=True))
    assert np.divide(*(weights[str(each.pk)] for each in recordings)) == pytest.approx(20)


def test_one_account_cannot_outweigh_its_share(real_rows, owner):
    rows = real_rows(0, 400)
    first, *_ = plant(replace(rows, people=np.arange(400) // 4), owner=owner)
    Assignment.objects.create(person=first.heart_check.person, side="training")
    found = gathered()
    total = found.site.weights.sum() + found.starter.weights.sum()
    assert len(found.site) == 400
    assert found.site.weights.sum() / total == pytest.approx(
        training_data.MAX_HOUSEHOLD_SHARE, 1e-3
    )


def test_rows_of_another_feature_version_are_never_mixed_in(real_rows):
    plant(real_rows(0, 2), fold=1)
    gathered()
    Analysis.objects.update(feature_version="0")
    assert training_data.gather_material().left_out == {"Not analysed": 2}


def test_a_site_can_leave_a_public_source_out(settings):
    settings.STARTER_SOURCES_LEFT_OUT = ["pascal-b"]
    found = gathered()
    assert "pascal-b" not in {*found.starter.sources, *found.cases.rows.sources}
    assert "circor" in found.starter.sources
