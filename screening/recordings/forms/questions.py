"""The optional questions about a check: whose heart it is, their age and their symptoms."""

from datetime import date
from typing import Any

from django import forms
from django.http import HttpRequest
from django.utils import timezone
from django.utils.dates import MONTHS
from django.utils.translation import gettext_lazy as _

from screening.recordings import access
from screening.recordings.ages import age_group_of, fits_birth_month
from screening.recordings.choices import AGE_GROUP_CHOICES, WARNING_SYMPTOMS, Origin, Symptom
from screening.recordings.models import Check, Person
from screening.recordings.people import YOUNG_CHILDREN, set_birth_month, update_check
from screening.recordings.uploading.drafts import held_person

ME, SOMEONE_ELSE = "me", "other"
# A family. Anyone else is found by typing their name again.
MOST_PEOPLE_OFFERED = 6
EARLIEST_YEAR = 1900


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

    def ticked(self) -> list[str]:
        return [*self.cleaned_data["warnings"], *self.cleaned_data["symptoms"]]


class DetailsForm(SymptomsForm):
    """What can still be changed once a check has its result."""

    age_group = forms.ChoiceField(
        label=_("Age"),
        help_text=_("The advice depends on it."),
        choices=[*reversed(AGE_GROUP_CHOICES.items())],
        widget=forms.RadioSelect,
        required=False,
    )
    birth_month = forms.TypedChoiceField(
        label=_("Month of birth"),
        choices=[("", ""), *MONTHS.items()],
        coerce=int,
        empty_value=None,
        required=False,
    )
    birth_year = forms.IntegerField(
        label=_("Year of birth"), min_value=EARLIEST_YEAR, max_value=date.max.year, required=False
    )

    def clean(self) -> None:
        if self.errors:
            return
        month, year = self.cleaned_data["birth_month"], self.cleaned_data["birth_year"]
        age_group = self.cleaned_data["age_group"]
        born = self.cleaned_data["born"] = date(year, month, 1) if month and year else None
        if bool(month) != bool(year):
            self.add_error("birth_year", _("Give both the month and the year, or neither."))
        elif born and born > timezone.localdate():
            self.add_error("birth_year", _("That month of birth is in the future."))
        elif born and age_group and not fits_birth_month(age_group, born, timezone.localdate()):
            self.add_error("birth_year", _("That month of birth does not fit the age you chose."))

    def apply_to(self, heart_check: Check) -> None:
        """An unsaved check stays so."""
        age_group, born = self.cleaned_data["age_group"], self.cleaned_data["born"]
        if born:
            set_birth_month(person=heart_check.person, birth_month=born)
            age_group = age_group or age_group_of(heart_check.person, heart_check.created_at)
        update_check(heart_check=heart_check, age_group=age_group, symptoms=self.ticked())


class AboutForm(DetailsForm):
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

    def known_ages(self) -> dict[str, str]:
        """The age group that each saved person has reached, by their value of `who`."""
        own = access.own_people(self.request).filter(is_self=True).order_by("created_at").first()
        people = self.known | ({ME: own} if own else {})
        return {key: age_group_of(person) for key, person in people.items()}

    def choose_last_person(self) -> bool:
        """Offer whoever was checked last, and say whether there is such a saved person."""
        checks = Check.objects.filter(person__in=access.own_people(self.request))
        real = checks.exclude(recordings__origin=Origin.SIMULATED).select_related("person")
        last = real.order_by("created_at").last()
        if last and str(last.person_id) in self.known:
            self.initial["who"] = str(last.person_id)
        return bool(last and (last.person.is_self or "who" in self.initial))

    def person(self) -> Person:
        who = self.cleaned_data["who"] or ME
        if who == ME:
            born = self.cleaned_data["born"]
            age_group = self.cleaned_data["age_group"] or age_group_of(Person(birth_month=born))
            return held_person(self.request, is_self=age_group not in YOUNG_CHILDREN)
        return self.known.get(who) or held_person(self.request, reference=self.cleaned_data["name"])

    def new_check(self) -> Check:
        """Unsaved, until `add_recording` saves it."""
        heart_check = Check(person=self.person())
        self.apply_to(heart_check)
        return heart_check
