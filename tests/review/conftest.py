import pytest


@pytest.fixture(autouse=True)
def nothing_at_random(settings):
    settings.REVIEW_SAMPLE_SHARE = settings.REVIEW_KNOWN_ANSWER_SHARE = 0
