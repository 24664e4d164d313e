"""No case is doubled or lost. The race runs on whichever database the suite is given."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import chain
from threading import Barrier

import pytest
from django.db import connection
from django.utils import timezone

from screening.accounts.models import User
from screening.core.refusal import Refusal
from screening.review.agreement.known_answers import add_known_answer, retire_known_answer
from screening.review.labels import readings
from screening.review.models import Case, ConfirmedLabel, Pass, Reading
from screening.review.queue import leases
from tests.screening.review import case_rows

RACERS, CASES = 8, 40


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("needed", [1, 2])
def test_eight_reviewers_racing_read_each_case_exactly_as_often_as_needed(settings, needed):
    settings.REVIEW_READERS = needed
    racers = [
        User.objects.create_user(f"{n}@example.org", is_clinician=True) for n in range(RACERS)
    ]
    cases = [case_rows.check("murmur").cases.get().pk for _ in range(CASES)]
    start = Barrier(RACERS)

    def race(reader):
        taken = []
        start.wait()
        try:
            while case := leases.take_next(reader=reader):
                taken.append(case.pk)
                readings.answer(
                    case=case, reader=reader, labels=case_rows.labels_for(case, "murmur")
                )
        finally:
            connection.close()
        return taken

    with ThreadPoolExecutor(RACERS) as pool:
        # The others may stop while the last first reading is being saved, so they all look again.
        rounds = [list(pool.map(race, racers)) for _ in range(needed)]
    turns = [list(chain(*own)) for own in zip(*rounds, strict=True)]
    assert Counter(case for taken in turns for case in taken) == dict.fromkeys(cases, needed)
    assert all(len(set(taken)) == len(taken) for taken in turns)
    assert sum(map(bool, turns)) > 1
    assert Reading.objects.count() == needed * CASES
    assert ConfirmedLabel.objects.count() == CASES
    assert not Case.objects.filter(is_waiting=True).exists()


def test_a_leased_case_is_nobody_elses(flagged, readers):
    assert leases.take_next(reader=readers[0]) == flagged
    assert leases.take_next(reader=readers[1]) is None
    labels = case_rows.labels_for(flagged, "normal")
    for turn in (None, flagged.turn):
        with pytest.raises(Refusal, match="colleague"):
            readings.answer(case=flagged, reader=readers[1], labels=labels, turn=turn)


def test_an_abandoned_lease_returns_and_its_late_answer_is_refused(flagged, readers):
    turn = leases.take_next(reader=readers[0]).turn
    Case.objects.update(leased_until=timezone.now())
    assert leases.take_next(reader=readers[1]) == flagged
    case_rows.read(flagged, readers[1], "murmur")
    with pytest.raises(Refusal, match="colleague"):
        labels = case_rows.labels_for(flagged, "normal")
        readings.answer(case=flagged, reader=readers[0], labels=labels, turn=turn)


def test_a_late_answer_counts_if_nobody_took_the_case(flagged, readers):
    leases.take_next(reader=readers[0])
    Case.objects.update(leased_until=timezone.now())
    readings.answer(case=flagged, reader=readers[0], labels=case_rows.labels_for(flagged, "murmur"))
    assert case_rows.confirmed(flagged) == ["murmur"]


def test_a_skipped_case_goes_to_colleagues_and_comes_back_later(flagged, readers):
    leases.skip(case=leases.take_next(reader=readers[0]), reader=readers[0])
    assert leases.take_next(reader=readers[0]) is None
    assert leases.release(case=leases.take_next(reader=readers[1]), reader=readers[1])
    Pass.objects.update(until=timezone.now())
    assert leases.take_next(reader=readers[0]) == flagged


@pytest.fixture
def known(db, settings, curator):
    settings.REVIEW_KNOWN_ANSWER_SHARE = 1
    recording = case_rows.check("normal", origin="import").recordings.get()
    return add_known_answer(recording=recording, finding="murmur", actor=curator)


def test_each_reader_gets_a_known_answer_once_and_it_confirms_nothing(known, flagged, readers):
    for reader in readers[:2]:
        assert leases.take_next(reader=reader) == known.case
        case_rows.read(known.case, reader, "normal")
    assert leases.take_next(reader=readers[0]) == flagged
    assert case_rows.confirmed(known.case) == []


def test_a_known_answer_never_delays_an_urgent_case_or_outlives_retirement(known, readers):
    assert leases.take_next(reader=readers[0]) is None
    urgent, usual = (case_rows.check("murmur", age_group=age).cases.get() for age in ("infant", ""))
    assert leases.take_next(reader=readers[0]) == urgent
    retire_known_answer(recording=known.recording, actor=None)
    assert leases.take_next(reader=readers[1]) == usual
