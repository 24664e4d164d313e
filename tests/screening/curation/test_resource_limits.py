"""Jobs that read originals do so in a capped process, so a file that crashes it fails alone."""

import pytest

from processing import audio
from processing.datasets import export
from screening.core.resource_limits.audio import decoders
from screening.curation.methods.method_features import features_job
from screening.curation.transfer.exporting import export_dataset
from tests.screening.core import misbehaving


@pytest.fixture
def crashing_decoder(monkeypatch):
    monkeypatch.setattr(audio, "decode", misbehaving.crash)
    monkeypatch.setattr(export, "published_audio", misbehaving.crash)


def test_method_features_survive_a_crash(make_recording, run_jobs, crashing_decoder):
    features_job(recording=make_recording())
    assert "damaged" in run_jobs().error


def test_an_export_skips_a_file_that_crashes(command, make_table, tmp_path, crashing_decoder):
    command("import_dataset", make_table([{"label": "normal", "licence": "CC0-1.0"}]))
    (skip,) = export_dataset(folder=tmp_path / "out", actor=None).skipped
    assert "damaged" in skip.reason


def test_a_comparison_decodes_each_file_under_the_cap(
    command, make_table, client_for, curator, run_jobs, monkeypatch
):
    command("import_dataset", make_table([{"label": label} for label in ["normal", "murmur"] * 5]))
    calls, call = [], decoders.call
    monkeypatch.setattr(decoders, "call", lambda *given: calls.append(given) or call(*given))
    monkeypatch.setattr("processing.comparison.plots.comparison_plots", lambda runs: {})
    form = {"methods": ["short-time-psd"], "protocol": "people", "task": "murmur"}
    client_for(curator).post("/curation/methods/", form | {"classifier": "random-forest"})
    assert run_jobs().status == "done"
    assert len({path for _, path, _ in calls}) == 10
