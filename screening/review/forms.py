from typing import Any

from django import forms
from django.forms import BoundField
from django.utils.translation import gettext_lazy as _

from processing.audio.readers.containers import SUFFIXES
from screening.accounts.models import User
from screening.recordings.choices import (
    AGE_GROUP_CHOICES,
    FINDING_CHOICES,
    Device,
    Purpose,
    Site,
    Symptom,
)
from screening.review.choices import ANSWER_CHOICES
from screening.review.patients.patient_uploads import CONSENT_TO_STORE, CONSENT_WORDING

NOT_GIVEN = [("", _("Not given"))]
ACCEPTED_FILES = ",".join(["audio/*", "video/*", *sorted(SUFFIXES)])


class PatientCheckForm(forms.Form):
    reference = forms.CharField(
        label=_("Your reference for the patient"),
        max_length=100,
        widget=forms.TextInput({"autocomplete": "off"}),
    )
    same_patient = forms.NullBooleanField(
        label=_("Is it the same person?"),
        widget=forms.RadioSelect(
            {"required": True},
            choices=[(True, _("Yes, add to their history")), (False, _("No, a new patient"))],
        ),
    )
    age_group = forms.ChoiceField(
        label=_("Age group"), choices=[*NOT_GIVEN, *AGE_GROUP_CHOICES.items()], required=False
    )
    device = forms.ChoiceField(
        label=_("Device"), choices=[*NOT_GIVEN, *Device.choices], required=False
    )
    device_name = forms.CharField(
        label=_("Device name"),
        max_length=100,
        required=False,
        widget=forms.TextInput({"list": "device-names"}),
    )
    symptoms = forms.MultipleChoiceField(
        label=_("Symptoms"),
        choices=Symptom.choices,
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )
    consent = forms.BooleanField(
        label=CONSENT_TO_STORE,
        error_messages={"required": _("Nothing is stored without the patient's consent.")},
    )
    consent_to_training = forms.BooleanField(
        label=CONSENT_WORDING[Purpose.TRAINING], required=False
    )
    consent_to_publication = forms.BooleanField(
        label=CONSENT_WORDING[Purpose.PUBLICATION], required=False
    )

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        for site in Site:
            self.fields[f"audio_{site.lower()}"] = forms.FileField(
                label=_("%s recording") % site.label,
                required=False,
                allow_empty_file=True,
                widget=forms.FileInput({"accept": ACCEPTED_FILES}),
            )
            self.fields[f"finding_{site.lower()}"] = forms.ChoiceField(
                label=_("%s label") % site.label,
                choices=[("", _("No label yet")), *ANSWER_CHOICES.items()],
                required=False,
            )

    def sites(self) -> list[tuple[Site, BoundField, BoundField]]:
        return [(s, self[f"audio_{s.lower()}"], self[f"finding_{s.lower()}"]) for s in Site]


class ReaderNameForm(forms.ModelForm):
    class Meta:
        model = User
        fields = ["name"]
        labels = {"name": _("Your name on referral letters")}


class KnownAnswerForm(forms.Form):
    recording_id = forms.UUIDField(label=_("Recording id"))
    finding = forms.ChoiceField(
        label=_("Right answer"),
        choices=[("", _("Its confirmed label")), *FINDING_CHOICES.items()],
        required=False,
    )
