"""The optional questions before a check."""

from typing import Any

from django import forms
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from screening.recordings import access
from screening.recordings.choices import AGE_GROUP_CHOICES, WARNING_SYMPTOMS, Symptom
from screening.recordings.models import Person
from screening.recordings.people import YOUNG_CHILDREN
from screening.recordings.uploading.drafts import held_person

ME, SOMEONE_ELSE = "me", "other"
# A family. Anyone else is found by typing their name again.
MOST_PEOPLE_OFFERED = 6


class SymptomsForm(forms.Form):
    warnings = forms.MultipleChoiceField(
        label=_("Any of these, now or in the last few hours?"),
        choices=[(each.value, each.label) for each in WARNING_SYMPTOMS],
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )
    symptoms = forms.MultipleChoiceField(
        label=_("Any of these in recent weeks?"),
        choices=[(each.value, each.label) for each in Symptom if each not in WARNING_SYMPTOMS],
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )


class AboutForm(forms.Form):
    who = forms.ChoiceField(
        label=_("Whose heart is it?"), widget=forms.RadioSelect, initial=ME, required=False
    )
    name = forms.CharField(
        label=_("A nickname for them (optional)"),
        help_text=_("It keeps their checks together. Only you see it."),
        max_length=100,
        required=False,
        widget=forms.TextInput({"autocomplete": "off"}),
    )
    age_group = forms.ChoiceField(
        label=_("Age group (optional)"),
        help_text=_("A usual heart rate depends on age."),
        choices=[*reversed(AGE_GROUP_CHOICES.items()), ("", _("Rather not say"))],
        widget=forms.RadioSelect,
        required=False,
    )

    def __init__(self, request: HttpRequest, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.request = request
        named = access.own_people(request).exclude(reference="").order_by("-created_at")
        self.known = {str(person.pk): person for person in named[:MOST_PEOPLE_OFFERED]}
        self.fields["who"].choices = [  # type: ignore[attr-defined]
            (ME, _("Mine")),
            *((key, person.reference) for key, person in self.known.items()),
            (SOMEONE_ELSE, _("Someone else's")),
        ]

    def person(self) -> Person:
        who = self.cleaned_data["who"] or ME
        if who == ME:
            is_self = self.cleaned_data["age_group"] not in YOUNG_CHILDREN
            return held_person(self.request, is_self=is_self)
        return self.known.get(who) or held_person(self.request, reference=self.cleaned_data["name"])
