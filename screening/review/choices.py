"""The words of review, each with its text for pages."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from processing.vocabulary import Finding, MurmurTiming
from screening.recordings.choices import FINDING_CHOICES

ABNORMAL = "abnormal"
"""A diagnosis of the person, which need not be audible. Of labels, only imports carry it."""
CANNOT_TELL = "cannot_tell"
IRREGULAR_RHYTHM = "irregular_rhythm"
COMBINABLE = (
    Finding.MURMUR.value,
    Finding.EXTRA_SOUND.value,
    Finding.EXTRASYSTOLE.value,
    IRREGULAR_RHYTHM,
)
"""Findings that one site can hold together. Of those that it holds, the first is the main one."""
UNUSUAL = set(COMBINABLE)

ANSWER_CHOICES = FINDING_CHOICES | {CANNOT_TELL: _("Cannot tell")}
SITE_CHOICES = ANSWER_CHOICES | {IRREGULAR_RHYTHM: _("Irregular rhythm")}
CONFIRMED_CHOICES = FINDING_CHOICES | {ABNORMAL: _("Abnormal")}
LABEL_CHOICES = ANSWER_CHOICES | CONFIRMED_CHOICES

TIMING_CHOICES = {
    MurmurTiming.EARLY_SYSTOLIC.value: _("Early systolic"),
    MurmurTiming.MID_SYSTOLIC.value: _("Mid-systolic"),
    MurmurTiming.LATE_SYSTOLIC.value: _("Late systolic"),
    MurmurTiming.HOLOSYSTOLIC.value: _("Holosystolic"),
    MurmurTiming.DIASTOLIC.value: _("Diastolic"),
    "continuous": _("Continuous"),
}
GRADE_CHOICES = {1: "I", 2: "II", 3: "III", 4: "IV", 5: "V", 6: "VI"}


class LabelRole(models.TextChoices):
    CLINICIAN = "clinician", _("Clinician")
    CURATOR = "curator", _("Curator")
    PUBLISHED = "published", _("Published with the data set")
    UPLOADER = "uploader", _("Uploader")
    TEST = "test", _("Clinician, on a known answer")


class SuspectedCause(models.TextChoices):
    INNOCENT = "innocent", _("Innocent murmur")
    AORTIC_STENOSIS = "aortic_stenosis", _("Aortic stenosis")
    AORTIC_REGURGITATION = "aortic_regurgitation", _("Aortic regurgitation")
    MITRAL_REGURGITATION = "mitral_regurgitation", _("Mitral regurgitation")
    MITRAL_STENOSIS = "mitral_stenosis", _("Mitral stenosis")
    MITRAL_PROLAPSE = "mitral_prolapse", _("Mitral valve prolapse")
    PULMONARY_STENOSIS = "pulmonary_stenosis", _("Pulmonary stenosis")
    TRICUSPID_REGURGITATION = "tricuspid_regurgitation", _("Tricuspid regurgitation")
    VENTRICULAR_SEPTAL_DEFECT = "ventricular_septal_defect", _("Ventricular septal defect")
    ATRIAL_SEPTAL_DEFECT = "atrial_septal_defect", _("Atrial septal defect")
    PATENT_DUCTUS = "patent_ductus", _("Patent ductus arteriosus")
    CARDIOMYOPATHY = "hypertrophic_cardiomyopathy", _("Hypertrophic cardiomyopathy")
    OTHER = "other", _("Other")


class Step(models.TextChoices):
    """What the person is advised to do, from the mildest to the most pressing."""

    NOTHING = "nothing", _("No follow-up needed")
    RECORD_AGAIN = "record_again", _("Record again")
    ROUTINE = "routine", _("Doctor, within weeks")
    SOON = "soon", _("Doctor, within days")
    TODAY = "today", _("Care today")


SEE_A_DOCTOR = (Step.ROUTINE, Step.SOON, Step.TODAY)


class Reason(models.TextChoices):
    """Why a case was queued."""

    FLAGGED = "flagged", _("Flagged")
    RHYTHM = "rhythm", _("Unusual rhythm")
    DETAILS_CHANGED = "details_changed", _("New symptom or age")
    REQUESTED = "requested", _("Asked for a review")
    UNUSABLE = "unusable", _("Repeatedly unusable")
    UPLOADER_DISAGREES = "uploader_disagrees", _("Uploader disagrees")
    SAMPLE = "sample", _("Random sample")
    NEWLY_FLAGGED = "newly_flagged", _("Flagged by a newer model")
    SUSPECT_LABEL = "suspect_label", _("Label may be wrong")
    OUTLIER = "outlier", _("Unlike the rest")
    CURATOR = "curator", _("Sent by a curator")
    CLINIC = "clinic", _("A clinician's upload")


BLIND = "blind"
# A blind case's reason would give the model's answer away, so they all share one.
KIND_CHOICES = {**dict(Reason.choices), BLIND: _("Blind reading")}


class Stage(models.TextChoices):
    FIRST = "first", _("First reading")
    SECOND = "second", _("Second reading")
    THIRD = "third", _("Third reading")
    SETTLED = "settled", _("Settled")


class Urgency(models.IntegerChoices):
    ROUTINE = 0, _("Routine")
    SOON = 1, _("Soon")
    URGENT = 2, _("Urgent")
