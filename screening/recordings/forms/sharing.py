"""What a person chooses to do with a check."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from screening.recordings.choices import Purpose
from screening.recordings.models import Check
from screening.recordings.privacy.consents import (
    AGREEMENTS,
    DECLARATIONS,
    bases_for,
    standing_purposes,
)

TITLES = {
    Purpose.TRAINING: _("Let Lubdub learn from it"),
    Purpose.PUBLICATION: _("Publish it for researchers"),
}


class ShareForm(forms.Form):
    days = forms.TypedChoiceField(
        label=_("How long should the link work?"),
        choices=[(1, _("A day")), (7, _("A week")), (30, _("30 days"))],
        coerce=int,
        initial=7,
        widget=forms.RadioSelect,
    )


class ConsentForm(forms.Form):
    """Offers only what has not been agreed to. Nothing is ticked beforehand."""

    def __init__(self, heart_check: Check, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        standing = standing_purposes(heart_check)
        self.offered = [purpose for purpose in Purpose if purpose not in standing]
        for purpose in self.offered:
            self.fields[purpose.value] = forms.BooleanField(
                label=TITLES[purpose], help_text=AGREEMENTS[purpose], required=False
            )
        self.fields["basis"] = forms.ChoiceField(
            label=_("Who is agreeing?"),
            help_text=_("For anyone under 18, a parent or guardian must agree."),
            choices=[(basis.value, DECLARATIONS[basis]) for basis in bases_for(heart_check)],
            widget=forms.RadioSelect,
            error_messages={"required": _("Say who is agreeing.")},
        )

    def clean(self) -> None:
        if not self.chosen():
            raise forms.ValidationError(_("Tick what you agree to, or go back to the result."))

    def chosen(self) -> list[Purpose]:
        return [purpose for purpose in self.offered if self.cleaned_data.get(purpose.value)]
