import io
import logging

import pytest
from django.utils import timezone, translation
from pypdf import PdfReader

from screening.recordings import hooks
from screening.recordings.results.report import report_pdf
from screening.recordings.results.report.sheet import Sheet

POINTER = "Read it on the result page"


def text_of(pdf):
    (page,) = PdfReader(io.BytesIO(pdf)).pages
    return " ".join(page.extract_text().split())


def drawn(text):
    sheet = Sheet()
    sheet.paragraph(text)
    return text_of(sheet.output())


def test_latin_greek_and_cyrillic_are_drawn():
    text = "Señora, đến khám. Καρδιά. Сердце."
    assert drawn(text.replace("ñ", "n\N{COMBINING TILDE}")) == text


@pytest.mark.parametrize("words", ["请去看医生", "डॉक्टर से मिलें", "راجع الطبيب", "לרופא"])
def test_a_script_that_would_come_out_wrong_becomes_a_pointer_and_is_not_logged(words, caplog):
    with caplog.at_level(logging.WARNING):
        text = drawn(f"Do not {words}")
    assert POINTER in text
    assert "Do not" not in text
    assert not caplog.records


def test_a_picture_or_a_control_character_costs_no_words():
    assert drawn("See\x07 your doctor \N{ANATOMICAL HEART}\ufe0f").startswith("See your doctor □")


def test_only_the_clinicians_message_gives_way(make_recording, monkeypatch):
    answer = hooks.ClinicianAnswer("Their step", "They heard.", "attention", timezone.now(), "医生")
    monkeypatch.setattr(hooks.clinician_answer, "handlers", [lambda heart_check: answer])
    text = text_of(report_pdf(heart_check=make_recording().heart_check))
    assert "They heard." in text
    assert POINTER in text


def test_a_language_that_cannot_be_drawn_gets_the_report_in_english(make_recording, monkeypatch):
    heart_check = make_recording().heart_check
    with translation.override("hi"):
        catalogue = translation.trans_real.catalog()
        monkeypatch.setattr(catalogue, "gettext", lambda text: "हृदय")
        assert "Heart sound screening" in text_of(report_pdf(heart_check=heart_check))
