"""The letter that a patient takes to the test, followed by the report of their check."""

from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from screening.programmes.choices import EventKind
from screening.programmes.models import CareReferral
from screening.programmes.reports.paper import BLANK, printable
from screening.programmes.rosters.stages import DOCTOR
from screening.recordings.results.answers import answer_for
from screening.recordings.results.report.sections import draw_report
from screening.recordings.results.report.sheet import BRAND, MARGIN, MUTED, Sheet


def letter_pdf(referral: CareReferral) -> bytes:
    patient, programme = referral.patient, referral.patient.programme
    sheet = Sheet()
    sheet.set_auto_page_break(True, MARGIN)
    sheet.set_title(_("Referral letter"))
    sheet.paragraph(printable(programme.name), 17, BRAND, bold=True)
    sheet.paragraph(printable(" ".join(programme.contact.split())), 9, MUTED)
    sheet.heading(_("Referral: %s") % referral.get_test_display())
    _facts(sheet, referral)
    sheet.ln(5)
    answer = referral.heart_check and answer_for(referral.heart_check)
    if answer and answer.is_simulated:
        sheet.paragraph(_("Simulated example. This sound is not from a real heart."), bold=True)
    sheet.paragraph(_("Dear colleague,"), 10)
    sheet.ln(2)
    sheet.paragraph(_("Please see this patient from our heart screening programme."), 10)
    sheet.ln(3)
    if answer:
        checked_on = date_format(timezone.localdate(answer.heart_check.created_at), "j F Y")
        # On a line of its own, the model's "steady" would seem to contradict a clinician.
        heard = f"{answer.heard} {answer.pulse}".strip()
        lines = [
            _("Automatic result, %(day)s: %(heard)s") % {"day": checked_on, "heard": heard},
            _("Clinician review: %s")
            % (answer.clinician.heard if answer.clinician else _("none yet")),
            _("The next page has the findings at each site."),
        ]
        # Someone may be referred for another reason than their check.
        step, is_reason = answer.step, answer.step.level >= DOCTOR
        tone, headline = (step.tone, step.headline) if is_reason else ("neutral", _("Their check"))
        sheet.banner(tone, headline, "\n".join(filter(None, lines)))
    if note := referral.events.get(kind=EventKind.REFERRED).note:
        sheet.heading(_("From the team"))
        sheet.paragraph(printable(note), 10)
    _reply_slip(sheet, referral)
    if answer:
        sheet.set_auto_page_break(False)
        sheet.add_page()
        draw_report(sheet, answer, name=printable(patient.title))
    return bytes(sheet.output())


def _facts(sheet: Sheet, referral: CareReferral) -> None:
    patient = referral.patient
    facts = {
        _("To"): referral.destination or BLANK,
        _("Date"): date_format(referral.referred_on, "j F Y"),
        _("Name"): patient.name or BLANK,
        _("Reference"): patient.reference,
        _("Age group"): patient.get_age_group_display(),
        _("Group"): patient.group,
        _("Contact"): patient.contact,
        _("Appointment"): referral.booked_for and date_format(referral.booked_for, "j F Y"),
    }
    for name, value in facts.items():
        if value:
            sheet.pen(10, MUTED)
            sheet.cell(30, 4.8, name)
            sheet.paragraph(printable(str(value)), 10)
            sheet.ln(1)


def _reply_slip(sheet: Sheet, referral: CareReferral) -> None:
    sheet.ln(10)
    sheet.paragraph(_("Signed: %s") % BLANK, 10)
    sheet.ln(8)
    sheet.heading(_("Please send us the result"))
    boxes = "     ".join(
        f"\u2610 {each}" for each in (_("Normal"), _("Abnormal"), _("Inconclusive"))
    )
    for line in (boxes, _("Seen on: %s") % BLANK, _("Findings: %s") % (2 * BLANK)):
        sheet.ln(4)
        sheet.paragraph(line, 10)
    sheet.ln(4)
    sheet.paragraph(_("Our reference: %s") % printable(referral.patient.reference), 8, MUTED)
