from django import forms
from django.utils.translation import gettext_lazy as _


class TokenForm(forms.Form):
    name = forms.CharField(label=_("Which app is it for?"), max_length=100)
    lifetime_days = forms.TypedChoiceField(
        label=_("How long should it work?"),
        choices=[(30, _("30 days")), (365, _("A year")), (0, _("Until I revoke it"))],
        coerce=int,
        initial=365,
    )
