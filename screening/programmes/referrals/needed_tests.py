"""Which tests a check calls for. An ECG cannot explain a murmur, nor an echo an uneven rhythm."""

from collections.abc import Iterable

from processing.vocabulary import Finding
from screening.programmes.choices import Test, TestResult
from screening.programmes.models import CareReferral
from screening.recordings.results.answers import Answer
from screening.review.choices import IRREGULAR_RHYTHM


def is_answered(answer: Answer, referrals: Iterable[CareReferral]) -> bool:
    """An abnormal echo answers everything, since it puts the patient in a specialist's care."""
    concluded = _concluded_since(answer, referrals)
    if any(each.echo_result == TestResult.ABNORMAL for each in concluded):
        return True
    return bool(concluded) and not missing_tests(answer, concluded)


def missing_tests(answer: Answer, referrals: Iterable[CareReferral]) -> list[Test]:
    done = {
        test
        for each in _concluded_since(answer, referrals)
        for test, result in ((Test.ECHO, each.echo_result), (Test.ECG, each.ecg_result))
        if result in (TestResult.NORMAL, TestResult.ABNORMAL)
    }
    sites = answer.clinician.sites if answer.clinician else ()
    read = {finding for site in sites for finding in site.findings}
    model_counts, heard = not answer.is_review_final, answer.situation
    needed = {
        Test.ECHO: Finding.MURMUR in read or (model_counts and heard.may_have_murmur),
        Test.ECG: IRREGULAR_RHYTHM in read or (model_counts and heard.has_uneven_rhythm),
    }
    return [test for test, is_needed in needed.items() if is_needed and test not in done]


def _concluded_since(answer: Answer, referrals: Iterable[CareReferral]) -> list[CareReferral]:
    changed_at = answer.heart_check.changed_at(answer.heart_check.created_at)
    return [each for each in referrals if each.is_concluded and changed_at <= each.created_at]
