"""Checks whose analysis is dictated, so that the queue's rules are tested without the model."""

import pytest

from screening.accounts.models import User
from tests.review import made


@pytest.fixture(autouse=True)
def nothing_at_random(settings):
    settings.REVIEW_SAMPLE_SHARE = settings.REVIEW_KNOWN_ANSWER_SHARE = 0


@pytest.fixture
def readers(db):
    return [User.objects.create_user(f"r{n}@example.org", is_clinician=True) for n in range(4)]


@pytest.fixture
def flagged(db):
    """A waiting case of one recording."""
    return made.check("murmur").cases.get()
