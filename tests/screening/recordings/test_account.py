import re

import pytest
from django.test import Client

from screening.accounts.models import User
from screening.recordings.models import Check, Person, Recording

pytestmark = pytest.mark.django_db
EMAIL, PASSWORD = "ann@example.org", "a long enough phrase"


def link_in(mail):
    return re.search(r"http\S+", mail.body)[0]


def sign_in(client, password=PASSWORD):
    client.post("/accounts/login/", {"login": EMAIL, "password": password})
    return "_auth_user_id" in client.session


def test_an_account_adopts_earlier_checks_once_its_address_is_confirmed(client, send, mailoutbox):
    url = send().get_absolute_url()
    strangers = send(client=Client())
    client.post("/accounts/signup/", {"email": EMAIL, "password1": PASSWORD})
    assert not sign_in(Client())
    assert not Person.objects.exclude(owner=None).exists()
    page = client.post(link_in(mailoutbox[0]), follow=True)
    assert "1 earlier check is now in your account" in page.text
    elsewhere = Client()
    assert sign_in(elsewhere)
    assert elsewhere.get(url).status_code == 200
    assert elsewhere.get(strangers.get_absolute_url()).status_code == 404
    client.post("/accounts/logout/")
    assert client.get(url).status_code == 404


def test_adoption_joins_the_same_people_and_keeps_others_apart(client, send, client_for):
    user = User.objects.create_user(EMAIL, PASSWORD)
    for browser in (client_for(user), client):
        send(client=browser)
        send(client=browser, who="other", name="Mia")
        send(client=browser, who="other")
    assert sign_in(client)
    counts = [(p.is_self, p.reference, p.checks.count()) for p in user.people.all()]
    assert sorted(counts) == [(False, "", 1), (False, "", 1), (False, "Mia", 2), (True, "", 2)]
    assert Check.objects.count() == Recording.objects.filter(uploader=user).count() == 6


def test_a_forgotten_password_is_reset_by_mail(client, mailoutbox):
    User.objects.create_user(EMAIL, PASSWORD)
    client.post("/accounts/password/reset/", {"email": EMAIL})
    form_url = client.get(link_in(mailoutbox[0])).url
    client.post(form_url, dict.fromkeys(["password1", "password2"], "another long phrase"))
    assert not sign_in(Client())
    assert sign_in(Client(), "another long phrase")
