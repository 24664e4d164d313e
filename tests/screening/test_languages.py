"""Which language each page, PDF and mail is in."""

import io
import re
from datetime import timedelta
from html.parser import HTMLParser

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db.models import F
from django.test import Client
from pypdf import PdfReader

from screening.recordings.models import Person
from screening.review import mail
from screening.review.models import Case
from tests.screening.review import case_rows

pytestmark = pytest.mark.django_db
MARKS = {"es": "modelo de IA", "fr": "modèle d\u2019IA", "pt-br": "modelo de IA"}


def reading(language):
    return Client(headers={"Accept-Language": language})


@pytest.mark.parametrize(
    ("asked", "given"),
    [
        *(("es-MX,es;q=0.9", "es"), ("fr-CA", "fr"), ("pt-PT", "pt-br"), ("pt", "pt-br")),
        *(("de, fr;q=0.5", "fr"), ("de", "en"), ("en-GB, es;q=0.8", "en")),
    ],
)
def test_a_page_is_in_the_browsers_language_and_says_who_translated_it(asked, given):
    page = reading(asked).get("/").text
    assert f'<html lang="{given}"' in page
    assert MARKS[given] in page if given in MARKS else "data-translated" not in page


@pytest.mark.parametrize(
    ("referrer", "back"),
    [("http://testserver/urgent/",) * 2, ("https://example.org/", "/"), ("", "/")],
)
def test_the_switch_outweighs_the_browser_and_goes_back_only_within_the_site(referrer, back):
    client = reading("es")
    assert client.get("/accounts/language/fr/", headers={"Referer": referrer}).url == back
    assert "Appelez les urgences" in client.get("/urgent/").text
    assert client.get("/accounts/language/de/").status_code == 404


def test_staff_pages_and_the_api_stay_in_english(client_for, clinician):
    client, french = client_for(clinician), {"headers": {"Accept-Language": "fr"}}
    assert "Mes contrôles" in client.get("/", **french).text
    page = client.get("/review/", **french).text
    assert "My checks" in page and "/accounts/language/" not in page
    empty = {"audio": SimpleUploadedFile("a.wav", b"")}
    assert "This file is empty" in client.post("/api/v1/recordings/", empty, **french).text
    assert "Ce fichier est vide" in client.post("/upload/", empty, **french).text
    assert "Not found" in client.get("/api/v1/nowhere/", **french).text


def test_asking_for_a_review_is_answered_in_the_readers_language(client_for, owner, clinician):
    heart_check = case_rows.check("normal", person=Person.objects.create(owner=owner))
    url, spanish = f"/review/checks/{heart_check.pk}/request/", {"Accept-Language": "es"}
    assert "Hemos pedido" in client_for(owner).post(url, headers=spanish, follow=True).text


class Markup(HTMLParser):
    """Every attribute that holds a number and is not for reading, and all embedded data."""

    def __init__(self, page):
        super().__init__()
        self.found = re.findall(r'type="application/json">(.*?)</script>', page)
        self.feed(page.partition("<main")[2].partition("</main>")[0])

    def handle_starttag(self, tag, attributes):
        self.found += [
            (name, value)
            for name, value in attributes
            if name != "aria-label" and re.search(r"\d", value or "") and len(value) != 64
        ]


@pytest.fixture
def results(heart_wav, work_off):
    """A client with two checks, so that its history draws a chart."""
    client = Client()
    for wav in (heart_wav(seed=1), heart_wav(murmur="holosystolic")):
        url = client.post("/upload/", {"audio": SimpleUploadedFile("a.wav", wav.read_bytes())}).url
    work_off()
    return client, url


def test_the_pdf_is_translated_and_no_language_changes_a_drawing_a_link_or_data(results):
    def get(path, language):
        return client.get(path, headers={"Accept-Language": language})

    client, url = results
    words = {"es": "Pida a un médico", "fr": "Demandez à un médecin", "pt-br": "Peça a um médico"}
    for language, headline in words.items():
        assert headline in get(url, language).text
        pdf = PdfReader(io.BytesIO(get(f"{url}report.pdf", language).getvalue()))
        assert headline in (text := pdf.pages[0].extract_text()) and MARKS[language] in text
    for path in (url, "/checks/", f"{url}record/"):
        english = Markup(get(path, "en").text).found
        assert re.search(r"\d\.\d", str(english))
        assert Markup(get(path, "fr").text).found == english


def test_a_worker_mails_each_person_in_the_language_that_they_last_read(
    client_for, owner, outsider, clinician, mailoutbox
):
    client_for(owner).get("/", headers={"Accept-Language": "pt-BR"})
    client_for(owner).get("/")
    for account in (owner, outsider):
        heart_check = case_rows.check("murmur", person=Person.objects.create(owner=account))
        case_rows.read(heart_check.cases.get(), clinician, "murmur", step="today")
    Case.objects.update(notify_at=F("notify_at") - timedelta(hours=1))
    mail.notify_people()
    sent = {each.to[0]: f"{each.subject} {each.body}" for each in mailoutbox}
    for words in ("ouviu sua verificação", "atendimento médico hoje mesmo", MARKS["pt-br"]):
        assert words in sent[owner.email]
    assert "Get medical care today" in sent[outsider.email]
    assert "Translated" not in sent[outsider.email]


def test_the_mail_that_confirms_an_address_is_in_the_language_of_the_sign_up(mailoutbox):
    fields = {"email": "new@example.org", "password1": "a long enough phrase"}
    reading("es").post("/accounts/signup/", fields)
    (sent,) = mailoutbox
    assert "Abra este enlace" in sent.body and MARKS["es"] in sent.body
    assert "Please" not in sent.subject
