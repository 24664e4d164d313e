"""The engine's words and the site's own, each with its text for pages."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from processing.vocabulary import AgeGroup, Finding, Outcome

FINDING_CHOICES = {
    Finding.NORMAL.value: _("Normal heart sounds"),
    Finding.MURMUR.value: _("Murmur"),
    Finding.EXTRA_SOUND.value: _("Extra heart sound"),
    Finding.EXTRASYSTOLE.value: _("Early or skipped beats"),
    Finding.ARTIFACT.value: _("Not a heart sound"),
}
OUTCOME_CHOICES = {
    Outcome.CLEAR.value: _("Clear"),
    Outcome.FLAGGED.value: _("Flagged"),
    Outcome.UNUSABLE.value: _("Unusable"),
}
AGE_GROUP_CHOICES = {
    AgeGroup.NEONATE.value: _("Newborn, under 4 weeks"),
    AgeGroup.INFANT.value: _("Baby, under 1 year"),
    AgeGroup.CHILD.value: _("Child, 1 to 11"),
    AgeGroup.ADOLESCENT.value: _("Teenager, 12 to 17"),
    AgeGroup.ADULT.value: _("Adult"),
}


class Site(models.TextChoices):
    """Spelled as CirCor spells them."""

    AORTIC = "AV", _("Aortic")
    PULMONARY = "PV", _("Pulmonary")
    TRICUSPID = "TV", _("Tricuspid")
    MITRAL = "MV", _("Mitral")
    OTHER = "other", _("Somewhere else")


class Symptom(models.TextChoices):
    CHEST_PAIN = "chest_pain", _("Chest pain, pressure or tightness")
    FAINTING = "fainting", _("Fainting, or nearly fainting")
    SEVERE_BREATHLESSNESS = "severe_breathlessness", _("Struggling to breathe, even at rest")
    BLUE_SKIN = "blue_skin", _("Blue or grey lips, tongue or skin")
    UNRESPONSIVE = "unresponsive", _("Confused, floppy or hard to wake")
    PALPITATIONS = "palpitations", _("A racing, pounding or fluttering heartbeat at times")
    BREATHLESSNESS = "breathlessness", _("Getting out of breath more easily than before")
    SWELLING = "swelling", _("Swollen ankles or legs")
    TIREDNESS = "tiredness", _("Unusual tiredness or dizziness")
    POOR_FEEDING = "poor_feeding", _("A baby who feeds poorly or is not gaining weight")


# These mean emergency care now, whatever a recording holds.
WARNING_SYMPTOMS = (
    Symptom.CHEST_PAIN,
    Symptom.FAINTING,
    Symptom.SEVERE_BREATHLESSNESS,
    Symptom.BLUE_SKIN,
    Symptom.UNRESPONSIVE,
)


class Device(models.TextChoices):
    PHONE = "phone", _("Phone")
    ISTETHOSCOPE = "istethoscope", _("iStethoscope app")
    STETHOSCOPE = "stethoscope", _("Digital stethoscope")
    OTHER = "other", _("Something else")


class Origin(models.TextChoices):
    UPLOAD = "upload", _("Uploaded")
    BROWSER = "browser", _("Recorded in the browser")
    IMPORT = "import", _("Imported")
    SIMULATED = "simulated", _("Simulated")


class SourceKind(models.TextChoices):
    IMPORT = "import", _("Imported data set")
    CLINIC = "clinic", _("A clinic's device")
    PUBLIC = "public", _("The public")


class Status(models.TextChoices):
    QUEUED = "queued", _("Queued")
    RUNNING = "running", _("Running")
    DONE = "done", _("Done")
    FAILED = "failed", _("Failed")


PENDING = (Status.QUEUED, Status.RUNNING)


class Purpose(models.TextChoices):
    TRAINING = "training", _("Training")
    PUBLICATION = "publication", _("Publication")


class ConsentBasis(models.TextChoices):
    SELF = "self", _("Given by the person")
    GUARDIAN = "guardian", _("Given by a parent or guardian")
    CLINICIAN = "clinician", _("Taken by their clinician")
    LICENCE = "licence", _("The data set's licence")
