"""Finding a source by its name."""

import re
import unicodedata

from django.utils.translation import gettext as _

from processing.vocabulary import AgeGroup
from screening.core.refusal import Refusal
from screening.recordings.choices import Device, SourceKind
from screening.recordings.models import Source
from screening.recordings.models.sources import Sources

LONGEST_NAME, LONGEST_KEY = 100, 250
PUBLIC_DEVICES = {
    Device.PHONE.value: "Phones",
    Device.ISTETHOSCOPE.value: "iStethoscope",
    Device.STETHOSCOPE.value: "Stethoscopes",
    Device.OTHER.value: "Other devices",
    "": "Unknown devices",
}


def name_key(name: str) -> str:
    """The same for names that differ only in case, spacing or punctuation."""
    plain = unicodedata.normalize("NFKC", name).casefold()
    words = "".join(" " if unicodedata.category(each)[0] in "PZC" else each for each in plain)
    return ("-".join(words.split()) or re.sub(r"\W", "-", plain))[:LONGEST_KEY]


def public_key_and_name(device: str, age_group: str) -> tuple[str, str]:
    """No name has a colon in its key, so nobody can claim a public source by naming it."""
    ages = "adults" if age_group == AgeGroup.ADULT else "children" if age_group else "age not given"
    return f"{device}:{name_key(ages)}", f"{PUBLIC_DEVICES.get(device, device)}, {ages}"


def public_source(device: str, age_group: str) -> Source:
    key, name = public_key_and_name(device, age_group)
    defaults = {"name": name, "kind": SourceKind.PUBLIC}
    source, _created = Source.objects.get_or_create(key=key, defaults=defaults)
    return source.merged_into or source


def named_source(name: str, kind: SourceKind = SourceKind.CLINIC) -> Source:
    """Made if it is new. The name must come from a clinician or a curator, never the public."""
    name = clean_name(name)
    key = name_key(name)
    among = _open_to_clinicians() if kind == SourceKind.CLINIC else Source.objects.all()
    source = Source.objects.filter(key=key).first() or _shown_as(key, among)
    if source is None:
        defaults = {"name": name, "kind": kind}
        source, _created = Source.objects.get_or_create(key=key, defaults=defaults)
    return source.merged_into or source


def clean_name(name: str) -> str:
    name = " ".join("".join(each if each.isprintable() else " " for each in name).split())
    if not name:
        raise Refusal("invalid", _("A source needs a name."))
    return name[:LONGEST_NAME]


def clinic_device_names() -> list[str]:
    """For a form to suggest."""
    named = _open_to_clinicians().current()
    return sorted(named.values_list("name", flat=True), key=str.casefold)


def find_source(name: str) -> Source:
    """By its name, its first name or that of one merged into it. Raises `Refusal` otherwise."""
    sources = list(Source.objects.select_related("merged_into"))
    for spell in (name_key, lambda text: name_key(text).replace("-", "")):
        wanted = spell(name)
        found = {
            each.merged_into or each
            for each in sources
            if wanted in (spell(each.name), spell(each.key))
        }
        if len(found) == 1:
            return found.pop()
    names = sorted(f"“{each.name}”" for each in sources if each.merged_into is None)
    known = _("This site has: %s.") % ", ".join(names) if names else _("This site has none yet.")
    message = _("No single source is called “%s”.") % name
    raise Refusal("unknown_source", f"{message} {known}", status=404)


def _open_to_clinicians() -> Sources:
    """The public's sources and the programmes' have a colon in their key."""
    return Source.objects.exclude(key__contains=":")


def _shown_as(key: str, among: Sources) -> Source | None:
    return next((each for each in among if name_key(each.name) == key), None)
