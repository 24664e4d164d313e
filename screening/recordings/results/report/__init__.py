"""The PDF that a person takes to their doctor. It also serves as a referral letter."""

from django.utils import translation

from screening.recordings.models import Check


def report_pdf(*, heart_check: Check) -> bytes:
    """It holds no name, note or file name. The PDF library loads at the first call."""
    from screening.recordings.results.answers import answer_for
    from screening.recordings.results.report.fonts import can_draw
    from screening.recordings.results.report.sections import write_report

    is_drawable = can_draw(translation.gettext("Heart sound screening"))
    with translation.override(translation.get_language() if is_drawable else "en"):
        return write_report(answer_for(heart_check))
