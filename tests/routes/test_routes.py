"""Every route against every role. The `.toml` files here say who is let in.

A line names a route and, for each method, its callers. `with` gives path arguments; others come
from `world`, or from a function of that name in a `.py` file beside the list.
"""

import tomllib
from copy import deepcopy
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

import pytest
from django.conf import settings
from django.db import transaction
from django.shortcuts import resolve_url
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from screening.recordings.models import Person
from screening.review.choices import Reason
from screening.review.queue.cases import refer

ROLES = ("anonymous", "owner", "outsider", "screener", "clinician", "curator", "administrator")
GROUPS = {"everyone": ROLES, "accounts": ROLES[1:], "nobody": ()}
METHODS = ("GET", "POST", "PUT", "PATCH", "DELETE")
LISTS = sorted(Path(__file__).parent.glob("*.toml"))
LISTED = {
    name: line | {"list": path.stem}
    for path in LISTS
    for name, line in tomllib.loads(path.read_text()).items()
}


def routes(resolver=None, prefix="", arguments=()):
    """Each route's full name, its path arguments and its view."""
    for each in (resolver or get_resolver()).url_patterns:
        names = (*arguments, *each.pattern.regex.groupindex)
        if isinstance(each, URLResolver):
            yield from routes(
                each, f"{prefix}{each.namespace}:" if each.namespace else prefix, names
            )
        else:
            yield prefix + (each.name or f"unnamed {each.pattern}"), names, each.callback


ADMIN_ROUTES = [route for route in routes() if route[0].startswith("admin:")]
ROUTES = [route for route in routes() if route not in ADMIN_ROUTES]


@pytest.fixture
def world(request, make_recording):
    users = {role: request.getfixturevalue(role) for role in ROLES[1:]}
    recording = make_recording(owner=users["owner"])
    heart_check = recording.heart_check
    case = refer(heart_check=heart_check, reason=Reason.REQUESTED)
    ids = {"recording_id": recording.pk, "check_id": heart_check.pk, "case_id": case.pk}
    ids["person_id"] = Person.objects.get(checks=heart_check).pk
    return SimpleNamespace(users=users, recording=recording, ids=ids)


def argument(name, line, world):
    """`with = { person_id = "@patient" }` asks for the function `patient`."""
    value = line.get("with", {}).get(name, world.ids.get(name, f"@{name}"))
    if not str(value).startswith("@"):
        return value
    return getattr(import_module(f"tests.routes.{line['list']}"), value[1:])(world)


def callers(words):
    return {role for word in words.split() for role in GROUPS.get(word, [word])}


def methods_to_try(view, allowed, role):
    """An API view's handlers must all be listed. A page may answer further methods, but only to
    callers that it lists."""
    if hasattr(view, "cls"):
        return [each for each in METHODS if each in allowed or hasattr(view.cls, each.lower())]
    return allowed if any(role in each for each in allowed.values()) else {"GET", "POST", *allowed}


def status_of(client, method, url):
    """401 stands for being sent to sign in, too. Whatever the request did is undone."""
    cookies = deepcopy(client.cookies)
    with transaction.atomic():
        response = client.generic(method, url)
        transaction.set_rollback(True)
    client.cookies = cookies
    sign_in_pages = (resolve_url(settings.LOGIN_URL), reverse("admin:login"))
    is_sent_away = response.get("Location", "").startswith(sign_in_pages)
    return 401 if is_sent_away else response.status_code


def test_every_route_is_listed_and_nothing_else():
    names = {name for name, _, _ in ROUTES}
    assert not names - set(LISTED), f"Add these to tests/routes: {sorted(names - set(LISTED))}"
    assert not set(LISTED) - names
    words = [line.get(method, "") for line in LISTED.values() for method in METHODS]
    assert callers(" ".join(words)) <= set(ROLES)


@pytest.mark.parametrize("role", ROLES)
def test_each_route_lets_in_those_listed_and_nobody_else(role, world, client_for):
    client = Client() if role == "anonymous" else client_for(world.users[role])
    faults = []
    for name, arguments, view in ROUTES:
        if (line := LISTED.get(name)) is None:
            continue
        with transaction.atomic():
            url = reverse(name, kwargs={each: argument(each, line, world) for each in arguments})
            allowed = {method: callers(line[method]) for method in METHODS if method in line}
            for method in methods_to_try(view, allowed, role):
                status = status_of(client, method, url)
                is_let_in = status not in (401, 403, 404, 405)
                if is_let_in != (role in allowed.get(method, ())) or status == 500:
                    faults.append(f"{method} {name}: {status}")
            transaction.set_rollback(True)
    assert not faults, "; ".join(faults)


@pytest.mark.parametrize("role", ROLES[:-1])
def test_the_admin_is_for_administrators_alone(role, request, client_for, db):
    client = Client() if role == "anonymous" else client_for(request.getfixturevalue(role))
    urls = ["/admin/no/such/page/"]
    for name, arguments, _view in ADMIN_ROUTES:
        if " " not in name and name not in ("admin:login", "admin:logout"):
            given = {each: "accounts" if each == "app_label" else 1 for each in arguments}
            urls.append(reverse(name, kwargs=given))
    assert {status_of(client, method, url) for url in urls for method in ("GET", "POST")} == {401}
    assert status_of(client, "GET", reverse("admin:login")) in (401, 403)
