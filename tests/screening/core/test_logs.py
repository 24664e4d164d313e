import json
import logging

import pytest

from screening.accounts import views
from screening.core.keys import new_key
from screening.core.logs import JsonFormatter, TextFormatter, redact
from screening.recordings import tasks


def test_a_failed_request_is_logged_by_its_route_and_place_alone(client, caplog, monkeypatch):
    key = new_key()

    def fail():
        raise ValueError(f"ana@example.org with {key}\nDETAIL: (murmur, chest_pain)")

    monkeypatch.setattr(views, "open_links", fail)
    client.raise_request_exception = False
    with caplog.at_level(logging.INFO, "screening"):
        client.get(f"/accounts/link/{key}/?person=Silva", headers={"X-Access-Key": key})
    failure, request = (json.loads(JsonFormatter().format(record)) for record in caplog.records)
    assert (failure["error"], failure["stack"][-1].split()[-1]) == ("ValueError", "fail")
    assert (request["route"], request["status"]) == ("/accounts/link/<slug:token>/", 500)
    for formatter in (JsonFormatter(), TextFormatter()):
        text = "".join(map(formatter.format, caplog.records))
        assert [word for word in (key, "ana@", "murmur", "Silva") if word in text] == []


def test_a_failed_task_is_logged_without_its_exceptions_values(caplog, monkeypatch):
    monkeypatch.setattr(tasks, "analyse", lambda recording_id: int("murmur"))
    tasks.analyse_recording.apply(["an id"])
    line = JsonFormatter().format(caplog.records[-1])
    assert "analyse_recording" in json.loads(line)["message"]
    assert "murmur" not in line


@pytest.mark.parametrize(
    ("text", "logged"),
    [
        ("at redis://:hunter2@redis:6379/0", "at redis://[hidden]@redis:6379/0"),
        (f"GET /shared/{'3f' * 20}/", "GET /shared/[hidden]/"),
        ("row 0b9f6c1e-7c1a-4f0e-9d55-2a3c1f1e8b11", "row 0b9f6c1e-7c1a-4f0e-9d55-2a3c1f1e8b11"),
    ],
)
def test_keys_are_hidden_and_ids_are_kept(text, logged):
    assert redact(text) == logged
