"""Backups on the database of this run. `tests/deployment` moves one to PostgreSQL and a bucket."""

import io
import json
import os
import stat
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest
from django.apps import apps
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.management import CommandError, call_command
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from processing.inference.model import starter_model
from screening.accounts.models import User
from screening.core.storage import stored_names
from screening.operations.backup import writing
from screening.programmes.referrals.history import refer_patient
from screening.recordings.analysis.model_versions import add_version, live_model, make_live
from screening.recordings.models import Recording
from screening.recordings.privacy.erasure import erase_recording
from tests.screening.programmes.rows import enrol
from tests.support.live_site import LiveSite, outside_services

pytestmark = pytest.mark.django_db(transaction=True)


def run(*arguments):
    output = io.StringIO()
    call_command(*arguments, stdout=output)
    return output.getvalue()


def everything():
    models = apps.get_models(include_auto_created=True)
    rows = {model: list(model._base_manager.order_by("pk").values()) for model in models}
    return rows, {name: Path(default_storage.path(name)).read_bytes() for name in stored_names()}


@pytest.fixture(autouse=True)
def own_storage(settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "files"


@pytest.fixture
def empty_the_site(settings, tmp_path):
    def empty():
        run("flush", "--no-input")
        settings.MEDIA_ROOT = tmp_path / "new files"

    return empty


def test_a_restored_site_has_every_row_and_file_and_goes_on_working(
    tmp_path, owner, make_recording, empty_the_site, programme
):
    refer_patient(patient=enrol(programme, "A-1", name="Zoë"), actor=owner)
    make_live(version=add_version(model=replace(starter_model(), name="site-1")))
    make_recording(owner=owner, name="心音\n'; --.wav", capture_settings={"gain": 0.1, "é": None})
    before, path = everything(), tmp_path / "site.zip"
    run("backup", path)
    assert stat.S_IMODE(path.stat().st_mode) == 0o600
    with pytest.raises(CommandError, match="already in use"):
        run("restore", path)
    empty_the_site()
    run("restore", path)
    assert everything() == before
    assert User.objects.create_user("next@example.org").pk > owner.pk
    assert live_model()[0].name == make_recording().analysis.result["model"] == "site-1"


def test_a_recording_erased_during_the_backup_stays_erased(
    tmp_path, make_recording, empty_the_site, monkeypatch
):
    kept, erased = make_recording(analysed=False), make_recording(analysed=False)

    def erase_then_list():
        names = list(stored_names())
        erase_recording(recording=erased)
        return names

    monkeypatch.setattr(writing, "stored_names", erase_then_list)
    run("backup", tmp_path / "site.zip")
    empty_the_site()
    run("restore", tmp_path / "site.zip")
    assert list(Recording.objects.all()) == [kept]


def test_a_damaged_or_newer_backup_is_refused_and_restores_no_row(
    tmp_path, make_recording, empty_the_site
):
    make_recording(analysed=False)
    good, bad = tmp_path / "good.zip", tmp_path / "bad.zip"
    run("backup", good)
    with pytest.raises(CommandError, match="already exists"):
        run("backup", good)
    empty_the_site()
    whole = good.read_bytes()
    for damaged in (whole[:-100], whole.replace(b"WAVEfmt", b"WAVEfmx"), b""):
        bad.write_bytes(damaged)
        with pytest.raises(CommandError, match="not a whole backup"):
            run("restore", bad)
    with zipfile.ZipFile(good) as source, zipfile.ZipFile(bad, "w") as target:
        manifest = json.loads(source.read("manifest.json"))
        manifest["migrations"].append(["recordings", "9999_future"])
        target.writestr("manifest.json", json.dumps(manifest))
    with pytest.raises(CommandError, match="newer Lubdub"):
        run("restore", bad)
    assert not Recording.objects.exists()


def test_a_backup_from_an_older_version_is_brought_up_to_date(tmp_path):
    with outside_services() as old_services, outside_services() as new_services:
        old = LiveSite(tmp_path / "old", **old_services)
        new = LiveSite(tmp_path / "new", **new_services)
        old.shell(
            "from django.core.management import call_command as run;"
            "from screening.accounts.models import AuditEvent;"
            "run('migrate', 'accounts', '0001'); AuditEvent.objects.create(action='old');"
            f"run('backup', {str(tmp_path / 'old.zip')!r})"
        )
        printed = new.shell(
            "from django.core.management import call_command as run;"
            "from screening.accounts.models import AuditEvent;"
            "from django.db.migrations.recorder import MigrationRecorder as Recorder;"
            f"run('restore', {str(tmp_path / 'old.zip')!r});"
            "print(AuditEvent.objects.get().action, Recorder.Migration.objects.count())"
        )
    assert printed.endswith(f"old {len(MigrationRecorder(connection).applied_migrations())}")
    assert (new.data_dir / "secret-key").read_text() == (old.data_dir / "secret-key").read_text()


def test_verify_names_a_changed_original_and_removes_only_settled_orphans(make_recording):
    recording = make_recording()
    old, new = (
        default_storage.save(f"recordings/00/{n * 32}.original", ContentFile(b"")) for n in "01"
    )
    for name in (old, recording.original.name, recording.decoded.name):
        os.utime(default_storage.path(name), (0, 0))
    assert old in run("verify")
    assert default_storage.exists(old)
    run("verify", "--remove-orphans")
    assert set(stored_names()) == {new, recording.original.name, recording.decoded.name}
    Path(recording.original.path).write_bytes(b"other")
    with pytest.raises(CommandError, match="changed: 1"):
        run("verify")
