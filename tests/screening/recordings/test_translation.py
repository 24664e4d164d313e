"""A word that is not marked would stay in English on a translated page."""

import re

import pytest
from django.utils import translation

from screening.core.environment import ASSETS_DIR

TEMPLATES = ASSETS_DIR / "templates"
PAGES = [
    *TEMPLATES.glob("*.html"),
    *(TEMPLATES / "recordings").rglob("*.html"),
    *(TEMPLATES / "account").rglob("*.*"),
]
MARKED = (
    r"{% blocktranslate.*?endblocktranslate %}|{% block body_class.*?endblock %}"
    r"|{%.*?%}|{{.*?}}|{#.*?#}|<code>.*?</code>"
)
SPOKEN_ATTRIBUTES = r'\b(?:alt|aria-label|placeholder|title)="([^"]*)"'


def unmarked_words(source):
    bare = re.sub(MARKED, "", source, flags=re.DOTALL)
    text = " ".join([re.sub(r"<[^>]*>", " ", bare), *re.findall(SPOKEN_ATTRIBUTES, bare)])
    return set(re.findall(r"[A-Za-z]+", text)) - {"Lubdub"}


def test_no_page_holds_an_unmarked_word():
    sample = '<p title="Hint">{% translate "Marked" %} bare</p>'
    assert unmarked_words(sample) == {"Hint", "bare"}
    found = {path.name: words for path in PAGES if (words := unmarked_words(path.read_text()))}
    assert found == {}


@pytest.fixture
def in_another_language(monkeypatch, settings):
    """German number formats, with every marked text in brackets."""
    with translation.override("de"):
        catalogue = translation.trans_real.catalog()
    monkeypatch.setattr(catalogue, "gettext", lambda text: f"⟦{text}⟧")
    monkeypatch.setattr(translation.trans_real, "translation", lambda language: catalogue)
    settings.LANGUAGES, settings.LANGUAGE_CODE = [("de", "Deutsch")], "de"
    yield
    translation.deactivate()


def test_words_from_code_are_translated_and_drawings_keep_their_decimal_points(
    client, send, heart_wav, tmp_path, in_another_language
):
    page = client.get(send(heart_wav(), heart_wav(duration_s=1.5)).get_absolute_url()).text
    for words in ("We did not hear a murmur.", "Too short", "See a doctor if you have symptoms"):
        assert f"⟦{words}" in page
    assert re.search(r'<rect x="\d+\.\d"', page)
    (tmp_path / "empty.wav").touch()
    with (tmp_path / "empty.wav").open("rb") as empty:
        assert "⟦This file is empty" in client.post("/upload/", {"audio": empty}).text
