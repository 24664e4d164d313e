"""If one of these fails, run `make translations`, and translate what it lists."""

import gettext
import io
import re

import pytest
from babel.messages import Catalog
from django.utils import translation

from screening.recordings.results.advice.rules import RULES
from screening.recordings.results.wording.steps import CLINICIANS_STEPS, Level
from scripts import translations

# "Now", "today" and "this week".
URGENCY = {
    "es": ("ahora mismo", "hoy mismo", "esta semana"),
    "fr": ("tout de suite", "aujourd\u2019hui même", "cette semaine"),
    "pt-br": ("agora", "hoje mesmo", "esta semana"),
}


@pytest.fixture(scope="module")
def text():
    return translations.public_text()


def test_text_is_found_in_pages_mail_code_and_the_engine_but_not_in_staff_pages(text):
    for words in ("Done. You can take the phone away.", "Hello,", "Too short", "j F Y"):
        assert words in text
    assert "This file is empty. Please record again." in text
    assert "Audit log" not in text


@pytest.mark.parametrize("language", ["es", "fr", "pt_BR"])
def test_all_public_text_is_translated_and_compiled(text, language):
    (path,) = (each for each in translations.CATALOGUES if language in each.parts)
    catalogue = translations.updated(path, text)
    assert list(translations.faults(catalogue)) == []
    fresh, shipped = (
        gettext.GNUTranslations(io.BytesIO(data))._catalog | {"": ""}
        for data in (translations.compiled(catalogue), path.with_suffix(".mo").read_bytes())
    )
    assert fresh == shipped


@pytest.mark.parametrize(
    ("spanish", "fault"),
    [
        ("<b>%(name)s</b> pasa de 2000", ""),
        ("", "Not translated"),
        ("<b>%(nombre)s</b> pasa de 2000", "differs"),
        ("%(name)s pasa de 2000", "differs"),
        ("<b>%(name)s</b> pasa de 200", "differs"),
        ('<b>"%(name)s"</b> pasa de 2000', "quotation"),
    ],
)
def test_a_missing_translation_or_a_changed_placeholder_is_a_fault(spanish, fault):
    catalogue = Catalog("es")
    catalogue.add("<b>%(name)s</b> is over 2,000", spanish)
    assert [fault in each for each in translations.faults(catalogue)] == [True] * bool(fault)


@pytest.mark.parametrize("language", URGENCY)
def test_no_step_loses_its_urgency(language):
    for step in [*(rule.step for rule in RULES), *CLINICIANS_STEPS.values()]:
        english = f"{step.headline} {step.advice}"
        with translation.override(language):
            translated = f"{step.headline} {step.advice}"
        said = [len(re.findall(rf"\b{x}\b", english)) for x in ("now", "today", "this week")]
        assert [translated.count(words) for words in URGENCY[language]] == said, translated
        assert any(said) or step.level < Level.TODAY
