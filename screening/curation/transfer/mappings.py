"""Mappings that curators have made. Each is kept with its import, under the collection's name."""

from typing import Any

from django import forms
from django.forms.boundfield import BoundField

from processing.datasets.tables.mapping import FLAG, WORDS, TableMapping, parse_mapping
from screening.curation.choices import Kind
from screening.curation.models import Job

NOT_MAPPED = "?"
MAX_FIELDS_OF_A_KIND = 200
SITE_NAMES = {"AV": "aortic", "PV": "pulmonary", "TV": "tricuspid", "MV": "mitral", "Phc": "other"}
MEANING_NAMES = {
    "file": "File",
    "label": "Label",
    "murmur": "Murmur, yes or no",
    "person": "Person",
    "site": "Chest site",
    "age_group": "Age",
    "diagnosis": "Diagnosis",
    "murmur_timing": "Murmur timing",
    "murmur_grade": "Murmur grade",
    "quality": "Quality",
    "source": "Source",
    "fold": "Fold",
    "licence": "Licence",
    "credit": "Credit",
}


def saved_mapping(name: str, *, imported: bool = True) -> TableMapping | None:
    """The collection's newest. Unless `imported` is false, only one that an import has used."""
    jobs = Job.objects.filter(kind=Kind.IMPORT, options__name=name, options__has_key="mapping")
    if imported:
        jobs = jobs.filter(options__confirmed=True)
    job = jobs.only("options").order_by("-created_at").first()
    return mapping_of(job) if job else None


def mapping_of(job: Job) -> TableMapping | None:
    return parse_mapping(job.options["mapping"]) if "mapping" in job.options else None


def _word_name(word: str) -> str:
    return word if "/" in word else SITE_NAMES.get(word, word).replace("_", " ").capitalize()


def _meaning_choices() -> list[tuple[str, Any]]:
    by_site = [
        (f"{meaning}:{site}", f"{MEANING_NAMES[meaning]}: {name} site")
        for meaning in ("file", "label", "murmur")
        for site, name in SITE_NAMES.items()
    ]
    flags = [(f"{FLAG}:{word}", f"Yes means {_word_name(word).lower()}") for word in WORDS["label"]]
    return [
        ("", "Keep as a note"),
        *MEANING_NAMES.items(),
        ("A column for each site", by_site),
        ("A column for each finding", flags),
    ]


class MappingForm(forms.Form):
    """A choice for each column and value that a job's preview found."""

    review_unlabelled = forms.BooleanField(
        label="Import audio that has no label too, and send it to clinicians for review",
        required=False,
    )

    def __init__(self, job: Job, data: Any = None) -> None:
        super().__init__(data, initial={"review_unlabelled": job.options.get("review_unlabelled")})
        self.earlier = mapping_of(job) or TableMapping()
        tables = job.result.get("tables", [])
        columns = {each["heading"]: each for table in tables for each in table["columns"]}
        values = {(e["meaning"], e["cell"]): e for table in tables for e in table["values"]}
        self.columns = [
            (column, self._add(f"column_{at}", _meaning_choices(), column["meaning"]))
            for at, column in enumerate(list(columns.values())[:MAX_FIELDS_OF_A_KIND])
        ]
        self.values = [
            (value | {"kind": MEANING_NAMES[value["meaning"]]}, self._add_value(at, value))
            for at, value in enumerate(list(values.values())[:MAX_FIELDS_OF_A_KIND])
        ]

    def mapping(self) -> TableMapping:
        """Of a valid form. What it did not show stays as it was."""
        columns = {each["heading"]: self.cleaned_data[field.name] for each, field in self.columns}
        values = {meaning: dict(words) for meaning, words in self.earlier.values.items()}
        for value, field in self.values:
            words = values.setdefault(value["meaning"], {})
            words[value["cell"]] = self.cleaned_data[field.name]
            if words[value["cell"]] == NOT_MAPPED:
                del words[value["cell"]]
        return TableMapping(self.earlier.columns | columns, values)

    def _add_value(self, at: int, value: dict[str, Any]) -> BoundField:
        words = [(word, _word_name(word)) for word in WORDS[value["meaning"]]]
        choices = [(NOT_MAPPED, "Choose"), ("", "Not given"), *words]
        return self._add(
            f"value_{at}", choices, NOT_MAPPED if value["word"] is None else value["word"]
        )

    def _add(self, name: str, choices: list[tuple[str, Any]], initial: str) -> BoundField:
        self.fields[name] = forms.ChoiceField(choices=choices, initial=initial, required=False)
        return self[name]
