"""The words of a programme, each with its text for pages."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from screening.recordings.choices import Site

# In the order in which a clinician listens.
SITES = (Site.AORTIC, Site.PULMONARY, Site.TRICUSPID, Site.MITRAL)


class Stage(models.TextChoices):
    """Where a patient stands, and so what is to be done next."""

    TO_REFER = "to_refer", _("To refer")
    TO_RETAKE = "to_retake", _("To record again")
    TO_SCREEN = "to_screen", _("To screen")
    NO_CONSENT = "no_consent", _("Consent needed")
    ANALYSING = "analysing", _("Being analysed")
    IN_REVIEW = "in_review", _("With a clinician")
    REFERRED = "referred", _("Referred")
    BOOKED = "booked", _("Booked")
    SEEN = "seen", _("Result awaited")
    LOST = "lost", _("Lost to follow-up")
    DONE = "done", _("Finished")
    DECLINED = "declined", _("Declined")


AT_REST = (Stage.DONE, Stage.DECLINED)


class Verdict(models.TextChoices):
    """What clinicians made of a flag, once they had settled it."""

    UPHELD = "upheld", _("Upheld")
    CLEARED = "cleared", _("Cleared")


class Test(models.TextChoices):
    ECHO = "echo", _("Echocardiogram")
    ECG = "ecg", _("ECG")


class TestResult(models.TextChoices):
    NORMAL = "normal", _("Normal")
    ABNORMAL = "abnormal", _("Abnormal")
    INCONCLUSIVE = "inconclusive", _("Inconclusive")


class ReferralState(models.TextChoices):
    REFERRED = "referred", _("Referred")
    BOOKED = "booked", _("Booked")
    SEEN = "seen", _("Seen")
    LOST = "lost", _("Lost to follow-up")


class EventKind(models.TextChoices):
    REFERRED = "referred", _("Referred")
    BOOKED = "booked", _("Booked")
    SEEN = "seen", _("Seen")
    LOST = "lost", _("Lost to follow-up")
    RESULT = "result", _("Result")
    NOTE = "note", _("Note")
