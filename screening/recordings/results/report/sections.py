"""What the PDF says, from top to bottom."""

from textwrap import shorten

from django.conf import settings
from django.utils import timezone, translation
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from fpdf.fonts import FontFace

from processing.metrics.bootstrap import Figure
from screening.recordings.results.answers import Answer
from screening.recordings.results.report.figures import draw_sites
from screening.recordings.results.report.fonts import drawable
from screening.recordings.results.report.sheet import BRAND, LINE, MARGIN, MUTED, Sheet
from screening.recordings.results.wording.takes import Take

# The shared page has the rest.
MOST_ROWS = 8
MOST_MESSAGE_CHARACTERS = 450
ROW_HEIGHT = 5.2
LIMITS_HEIGHT = 40


def write_report(answer: Answer) -> bytes:
    sheet = Sheet()
    sheet.set_title(_("Heart sound screening"))
    draw_report(sheet, answer)
    return bytes(sheet.output())


def draw_report(sheet: Sheet, answer: Answer, name: str = "") -> None:
    """It takes a second page only if the first has no room to draw every site."""
    _context(sheet, answer, name)
    _advice(sheet, answer)
    _clinicians_findings(sheet, answer)
    _recordings(sheet, answer.takes)
    sheet.make_room(LIMITS_HEIGHT)
    _limits(sheet, answer)
    draw_sites(sheet, answer)


def _context(sheet: Sheet, answer: Answer, name: str) -> None:
    heart_check, unknown = answer.heart_check, _("not given")
    sheet.paragraph("Lubdub · " + _("Heart sound screening"), 17, BRAND, bold=True)
    if answer.is_simulated:
        sheet.paragraph(_("Simulated example. This sound is not from a real heart."), bold=True)
    if translation.get_language() != settings.LANGUAGE_CODE:
        note = _(
            "Translated from English by an AI model. No clinician has checked the translation."
        )
        sheet.paragraph(note, 8, MUTED)
    sheet.ln(2)
    made_at = timezone.localtime(heart_check.created_at)
    devices = sorted({take.recording.get_device_display() for take in answer.takes} - {""})
    facts = {
        _("Name"): name or "_" * 44,
        _("Recorded"): date_format(made_at, _("j F Y, H:i T")),
        _("Age group"): heart_check.get_age_group_display() or unknown,
        _("Device"): ", ".join(devices) or unknown,
        _("Symptoms"): "; ".join(str(each.label) for each in answer.symptoms) or _("none given"),
    }
    for label, value in facts.items():
        sheet.pen(9, MUTED)
        sheet.cell(max(map(sheet.get_string_width, facts)) + 8, 4.3, label)
        sheet.paragraph(value)
        sheet.ln(0.6)


def _advice(sheet: Sheet, answer: Answer) -> None:
    step = answer.step
    heard = answer.heard or _("Still listening")
    # On a line of its own, the model's "steady" would seem to contradict a clinician.
    lines = [str(step.advice), _("Automatic result: %s") % f"{heard} {answer.pulse}".strip()]
    if clinician := answer.clinician:
        message = shorten(drawable(clinician.message), MOST_MESSAGE_CHARACTERS, placeholder=" …")
        date = date_format(timezone.localtime(clinician.answered_at), _("j F Y"))
        lines.insert(1, f"{_review_title(answer)}, {date}: {clinician.heard} {message}")
    sheet.ln(2)
    sheet.banner(step.tone, step.headline, "\n".join(filter(None, lines)))


def _review_title(answer: Answer) -> str:
    if not answer.is_review_current:
        return _("Review before the latest recording, symptom or change of age")
    return _("Clinician review") if answer.is_reviewed else _("Unfinished review")


def _clinicians_findings(sheet: Sheet, answer: Answer) -> None:
    clinician = answer.clinician
    if clinician is None or not clinician.sites:
        return
    takes = {take.recording.pk: take for take in answer.takes}
    rows = [
        [
            takes[each.recording_id].clinical_title,
            *(each.text, each.timing, f"{each.grade}/6" if each.grade else "", each.cause),
        ]
        for each in clinician.sites
        if each.recording_id in takes
    ]
    sheet.heading(_("What the clinician heard"))
    headings = [_("Site"), _("Finding"), _("Timing"), _("Grade"), _("Suspected cause")]
    _table(sheet, [headings, *rows], (30, 54, 28, 16, 50))
    if clinician.reader_name:
        sheet.ln(1)
        sheet.paragraph(_("Read by %s") % drawable(clinician.reader_name), 8.5)


def _recordings(sheet: Sheet, takes: list[Take]) -> None:
    sheet.make_room(3 * ROW_HEIGHT + 10)
    sheet.heading(_("Recordings"))
    headings = [_("Site"), _("Automatic finding"), _("Rate (bpm)"), _("Rhythm"), _("Seconds used")]
    listed = sorted(takes[:MOST_ROWS], key=lambda take: take.number)
    _table(sheet, [headings, *map(_row, listed)], (30, 68, 20, 36, 24))
    if len(takes) > MOST_ROWS:
        sheet.paragraph(_("Further recordings, not listed: %d") % len(takes[MOST_ROWS:]), 8, MUTED)


def _table(sheet: Sheet, rows: list[list[str]], widths: tuple[int, ...]) -> None:
    sheet.pen(8.5)
    sheet.set_draw_color(LINE)
    sheet.set_line_width(0.2)
    sheet.set_auto_page_break(True, MARGIN)
    with sheet.table(
        rows,
        col_widths=widths,
        borders_layout="HORIZONTAL_LINES",
        headings_style=FontFace(color=MUTED),
        text_align="LEFT",
        line_height=ROW_HEIGHT,
    ):
        pass
    sheet.set_auto_page_break(False)


def _row(take: Take) -> list[str]:
    rate_bpm = take.result.get("heart_rate_bpm")
    pulse = [f"{rate_bpm:.0f}" if rate_bpm else "", take.rhythm]
    if not take.is_usable:
        finding = _("Not judged: %s") % take.heard if take.outcome else take.heard
        return [take.clinical_title, finding, *pulse, ""]
    used = f"{take.used_s:.0f} / {take.result['duration_s']:.0f}"
    return [take.clinical_title, take.clinical_finding, *pulse, used]


def _limits(sheet: Sheet, answer: Answer) -> None:
    sheet.heading(_("How far to trust this"))
    if trust := answer.trust:
        figures = {
            "title": trust.title,
            "sensitivity": _interval(trust.sensitivity),
            "specificity": _interval(trust.specificity),
        }
        text = _(
            "%(title)s, one recording has sensitivity %(sensitivity)s and specificity "
            "%(specificity)s, with 95%% intervals."
        )
        sheet.paragraph(f"{trust.caveat} {text % figures} {trust.basis}".strip(), 8)
        sheet.ln(1)
    limits = _(
        "Timing, loudness and rhythm are estimates from sound alone. A heart problem can make no "
        "sound at all, and a recording that could not be judged says nothing about the heart. "
        "Lubdub is a screening and research aid, not a certified medical device."
    )
    sheet.paragraph(limits, 8)
    sheet.ln(1)
    models = sorted({take.result["model"] for take in answer.takes if take.result})
    sheet.paragraph(" · ".join([*models, str(answer.heart_check.pk)]), 7, MUTED)


def _interval(figure: Figure) -> str:
    shares = {"value": figure.value, "low": figure.low, "high": figure.high}
    return _("%(value)s (%(low)s to %(high)s)") % {k: f"{v:.0%}" for k, v in shares.items()}
