"""Schemathesis sends valid and invalid requests to every route, on rows that exist."""

import os
import re

import pytest
import schemathesis
from django.core.handlers.wsgi import WSGIHandler
from django.core.management import call_command
from django.core.signals import request_finished, request_started
from django.db import close_old_connections, transaction
from django.urls import resolve, reverse
from hypothesis import HealthCheck, Phase, given, settings
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from screening.accounts.roles import Role, set_roles
from screening.api.tokens.issuing import issue_token
from tests.routes.test_routes import LISTED, ROUTES, argument, world  # noqa: F401

CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]
# Of each kind, valid and invalid, for a route that takes a body or a query. For a longer search:
# SCHEMA_EXAMPLES=100 pytest tests/screening/api/test_schema.py
EXAMPLES = int(os.environ.get("SCHEMA_EXAMPLES", 5))


def test_the_schema_is_valid_and_describes_every_view(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema")


@pytest.fixture
def application(settings):
    """As with Django's test client, a request must not close the test's connection."""
    settings.API_RATE = settings.USER_UPLOAD_RATE = "100000/minute"
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield WSGIHandler()
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


def real_arguments(world):  # noqa: F811
    """For each path of the API, as the schema writes it, arguments that name existing rows."""
    found = {}
    for name, arguments, _view in ROUTES:
        if name.startswith("api:"):
            given = {each: argument(each, LISTED[name], world) for each in arguments}
            route = resolve(reverse(name, kwargs=given)).route
            found["/" + re.sub(r"<\w+:(\w+)>", r"{\1}", route)] = {
                each: value if isinstance(value, int) else str(value)
                for each, value in given.items()
            }
    return found


def try_route(operation, mode, arguments, key):
    """The statuses that it answered with. Whatever each request did is undone."""
    statuses = set()
    takes_input = len(operation.body) or len(operation.query)
    if mode == GenerationMode.NEGATIVE and not takes_input:
        return statuses

    @settings(
        max_examples=EXAMPLES if takes_input else 1,
        derandomize=True,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(operation.as_strategy(generation_mode=mode))
    def call(case):
        case.path_parameters = arguments
        with transaction.atomic():
            response = case.call(headers={"Authorization": f"Bearer {key}"})
            transaction.set_rollback(True)
        statuses.add(response.status_code)
        case.validate_response(response, checks=CHECKS)

    call()
    return statuses


def test_every_route_answers_as_its_schema_says(application, world, subtests):  # noqa: F811
    user = world.users["owner"]
    set_roles(user=user, roles=Role, actor=None)
    world.users = dict.fromkeys(world.users, user)
    arguments, key = real_arguments(world), issue_token(user=user, name="Schemathesis")[1]
    schema = schemathesis.openapi.from_wsgi("/api/v1/schema/", application)
    schema.config.generation.update(with_security_parameters=False)
    operations = [found.ok() for found in schema.get_all_operations()]
    succeeded = set()
    for operation in operations:
        with subtests.test(operation.label):
            for mode in GenerationMode:
                statuses = try_route(operation, mode, arguments[operation.path], key)
                if min(statuses, default=400) < 300:
                    succeeded.add(operation.label)
    # Errors alone would satisfy any schema.
    assert len(succeeded) > len(operations) * 2 / 3
