from typing import Any

from django import forms

from processing.comparison import Protocol, Task
from processing.methods import list_methods
from screening.curation.choices import Action, Promotion
from screening.curation.transfer.zip_import import MAX_ZIP_BYTES
from screening.review.choices import CONFIRMED_CHOICES

PROTOCOLS = {
    Protocol.PEOPLE.value: "By person",
    Protocol.SOURCES.value: "By device, each left out in turn",
    Protocol.PAPER.value: "By recording, as published",
}
TASKS = {
    Task.MURMUR.value: "Murmur or normal",
    Task.ABNORMAL.value: "Normal or abnormal",
    Task.FINDINGS.value: "The five findings",
    Task.DIAGNOSES.value: "The diagnoses",
}


def method_choices() -> list[tuple[str, str]]:
    return [(method.name, f"{method.name}: {method.summary}") for method in list_methods()]


def classifier_choices() -> list[tuple[str, str]]:
    names = sorted({name for method in list_methods() for name in method.all_classifiers})
    return [("", "Each method's usual ones"), ("all", "All"), *((name, name) for name in names)]


class ImportForm(forms.Form):
    file = forms.FileField(
        label="Zip file",
        help_text=f"Up to {MAX_ZIP_BYTES // 2**30} GB. You see a preview before anything is added.",
        widget=forms.FileInput({"accept": ".zip,application/zip"}),
    )
    name = forms.CharField(
        label="Name of the collection (optional)",
        help_text="Use the same name, and the same folder in the zip, each time: the same people "
        "are then recognised, and your mapping is reused. The default is the zip's name.",
        max_length=60,
        required=False,
    )
    may_publish = forms.BooleanField(
        label="Its licence or consent allows publication in exports", required=False
    )


class ActionForm(forms.Form):
    action = forms.ChoiceField(choices=[("", "Choose"), *Action.choices])
    finding = forms.ChoiceField(
        label="New label", choices={"": "Only when relabelling"} | CONFIRMED_CHOICES, required=False
    )
    note = forms.CharField(label="Reason (optional)", max_length=500, required=False)


class IdsField(forms.Field):
    widget = forms.MultipleHiddenInput

    def to_python(self, value: Any) -> list[Any]:
        return [forms.UUIDField().clean(each) for each in value or ()]


class ChoiceOfRecordingsForm(forms.Form):
    recordings = IdsField(required=False)
    everything = forms.BooleanField(required=False)


class PolicyForm(forms.Form):
    promotion = forms.ChoiceField(
        label="A candidate that passes the rule", choices=Promotion, widget=forms.RadioSelect
    )


class ComparisonForm(forms.Form):
    methods = forms.MultipleChoiceField(choices=method_choices, widget=forms.CheckboxSelectMultiple)
    protocol = forms.ChoiceField(label="Split", choices=PROTOCOLS)
    task = forms.ChoiceField(choices=TASKS)
    classifier = forms.ChoiceField(choices=classifier_choices, required=False)
    device = forms.CharField(
        label="One device or data set (optional)", max_length=100, required=False
    )
