from dataclasses import replace
from pathlib import Path

import pytest

from screening.core.refusal import Refusal
from screening.recordings.analysis import model_versions
from screening.recordings.tasks import reanalyse

pytestmark = pytest.mark.django_db


def promote(name):
    version = model_versions.add_version(model=replace(model_versions.starter(), name=name))
    model_versions.make_live(version=version)
    return version


def damage(version):
    Path(version.file.path).write_bytes(b"damaged")
    model_versions._load.cache_clear()


def test_a_new_model_adds_an_analysis_and_changes_none(make_recording, work_off):
    recording = make_recording()
    first = recording.analysis
    promote("site-1")
    reanalyse(recording=recording)
    work_off()
    recording.refresh_from_db()
    assert recording.analysis.result["model"] == "site-1"
    assert recording.analyses.get(pk=first.pk).result["model"] == model_versions.starter().name


def test_a_damaged_model_gives_way_to_the_one_before_and_then_to_the_starter():
    older, newer = promote("site-1"), promote("site-2")
    damage(newer)
    assert model_versions.live_model()[0] == older
    damage(older)
    assert model_versions.live_model()[1] is model_versions.starter()


def test_a_damaged_model_cannot_be_made_live():
    older, newer = promote("site-1"), promote("site-2")
    damage(older)
    with pytest.raises(Refusal, match="site-1"):
        model_versions.make_live(version=older)
    assert model_versions.live_model()[0] == newer
