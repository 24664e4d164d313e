"""A source's settings, in a curator's terms."""

from typing import Any

from django import forms

from screening.recordings.choices import SourceKind
from screening.recordings.models import Source
from screening.recordings.sources.naming import LONGEST_NAME


class SourceForm(forms.Form):
    name = forms.CharField(max_length=LONGEST_NAME)
    most_false_alarms = forms.IntegerField(
        label="Most false alarms in 100 healthy recordings",
        help_text="No model that raises more is promoted. A lower limit finds fewer murmurs.",
        min_value=1,
        max_value=50,
    )
    learns_abnormal = forms.BooleanField(
        label="Learn diagnoses as well as murmurs",
        help_text="For labels such as an echocardiogram's. Where the starter hears no murmur, "
        "the person is then told of an unusual sound.",
        required=False,
    )

    def __init__(self, data: Any, *, source: Source) -> None:
        initial = {
            "name": source.name,
            "most_false_alarms": round(100 * (1 - source.min_specificity)),
            "learns_abnormal": source.learns_abnormal,
        }
        super().__init__(data, initial=initial)

    def changes(self) -> dict[str, Any]:
        changes = dict(self.cleaned_data)
        return changes | {"min_specificity": (100 - changes.pop("most_false_alarms")) / 100}


class MergeForm(forms.Form):
    into = forms.ModelChoiceField(Source.objects.none(), label="Merge into", empty_label="Choose")

    def __init__(self, data: Any, *, source: Source) -> None:
        super().__init__(data)
        others = Source.objects.current().exclude(pk=source.pk).order_by("name")
        if source.kind == SourceKind.PUBLIC:
            others = others.filter(kind=SourceKind.PUBLIC)
        self.has_choices = others.exists()
        self.fields["into"].queryset = others  # type: ignore[attr-defined]
