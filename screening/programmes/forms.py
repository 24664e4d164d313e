from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from screening.programmes.choices import EventKind, Test, TestResult
from screening.programmes.rosters.consents import TO_SCREENING, TO_TRAINING
from screening.recordings.choices import AGE_GROUP_CHOICES, Device


def text(label: Any, most: int, help_text: Any = "", required: bool = False) -> forms.CharField:
    """A shared tablet must not offer one patient's details for the next."""
    widget = forms.TextInput({"autocomplete": "off"})
    return forms.CharField(
        label=label, max_length=most, help_text=help_text, required=required, widget=widget
    )


def note(label: Any, help_text: Any = "", most: int = 500) -> forms.CharField:
    widget = forms.Textarea({"rows": 3})
    return forms.CharField(
        label=label, max_length=most, help_text=help_text, required=False, widget=widget
    )


class ProgrammeForm(forms.Form):
    name = text(_("Name of the programme"), 60, required=True)
    contact = note(_("Address and phone"), _("Printed on each referral letter."), 300)
    sites_needed = forms.TypedChoiceField(
        label=_("Chest sites in a complete check"),
        choices=[(each, each) for each in (4, 3, 2, 1)],
        coerce=int,
    )


class MemberForm(forms.Form):
    email = forms.EmailField(label=_("Email address"), max_length=254)
    is_coordinator = forms.BooleanField(label=_("Also a coordinator"), required=False)


class DeviceForm(forms.Form):
    name = text(_("Name of the device"), 36, _("Such as “Littmann CORE”."), required=True)
    kind = forms.ChoiceField(label=_("Kind"), choices=Device.choices, initial=Device.STETHOSCOPE)


class PatientForm(forms.Form):
    reference = text(_("Reference"), 100, _("Your own number for them."), required=True)
    name = text(_("Name"), 100)
    group = text(_("Group"), 60, _("A class, a school or a village."))
    age_group = forms.ChoiceField(
        label=_("Age group"),
        choices=[("", _("Not given")), *AGE_GROUP_CHOICES.items()],
        required=False,
    )
    contact = text(_("Contact"), 100, _("Whom to call if they miss an appointment."))


class ConsentForm(forms.Form):
    to_screening = forms.TypedChoiceField(
        label=TO_SCREENING,
        choices=[("True", _("Yes")), ("False", _("No"))],
        coerce=lambda answer: answer == "True",
        widget=forms.RadioSelect,
    )
    to_training = forms.BooleanField(label=TO_TRAINING, required=False)


class RosterFileForm(forms.Form):
    file = forms.FileField(
        label=_("Roster file"), widget=forms.FileInput({"accept": ".csv,.tsv,.txt,.xlsx"})
    )


class ReferralForm(forms.Form):
    test = forms.ChoiceField(label=_("Test"), choices=Test.choices, widget=forms.RadioSelect)
    destination = text(_("Clinic or hospital"), 200)
    note = note(_("Note for the letter"))


class EventForm(forms.Form):
    """It has only the fields of its kind of event."""

    DAYS = {
        EventKind.BOOKED: _("Day of the appointment"),
        EventKind.SEEN: _("Day they were seen"),
        EventKind.RESULT: _("Day of the test"),
    }
    NOTES = {
        EventKind.RESULT: _("Findings"),
        EventKind.LOST: _("What was tried"),
        EventKind.NOTE: _("Note"),
    }

    def __init__(self, *arguments: Any, kind: EventKind, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.kind, self.auto_id = kind, f"{kind}_%s"
        if kind == EventKind.RESULT:
            for name, label, choices in (
                ("test", _("Test"), Test),
                ("result", _("Result"), TestResult),
            ):
                self.fields[name] = forms.ChoiceField(
                    label=label, choices=choices.choices, widget=forms.RadioSelect
                )
        if kind in self.DAYS:
            widget = forms.DateInput({"type": "date"}, "%Y-%m-%d")
            self.fields["on"] = forms.DateField(label=self.DAYS[kind], widget=widget)
        if kind in self.NOTES:
            self.fields["note"] = note(self.NOTES[kind])
            self.fields["note"].required = kind != EventKind.RESULT
