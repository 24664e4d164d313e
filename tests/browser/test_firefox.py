"""One journey in Firefox, whose fake microphone gives a steady tone."""

from tests.support.firefox import launch_firefox
from tests.support.poor_signal import PoorSignal

PREFERENCES = {
    "intl.accept_languages": "fr-CA, fr",
    "media.navigator.streams.fake": True,
    "media.navigator.permission.disabled": True,
    "media.webspeech.synth.enabled": False,
}


def test_a_french_reader_records_offline_and_then_uploads_a_murmur(live_site, heart_wav, tmp_path):
    with (
        PoorSignal(live_site.port) as signal,
        launch_firefox(tmp_path / "profile", PREFERENCES) as firefox,
    ):
        firefox.goto(signal.url)
        assert firefox.text("h1") == "Écoutez votre cœur avec votre téléphone"
        firefox.until("Boolean(navigator.serviceWorker.controller)")

        signal.is_up = False
        firefox.click(".hero .button")
        firefox.click("[name=symptoms]")
        firefox.click("[data-questions] .actions button")
        firefox.click("[data-do=start]")
        firefox.click("[data-do=record]")
        firefox.click("[data-do=keep]")
        advice = firefox.text("[data-advice-for] h2")
        assert advice == "Consultez un médecin pour ces symptômes"

        signal.is_up = True
        assert firefox.text("[data-outcome=unusable] h1") == advice

        firefox.goto(f"{signal.url}/upload/")
        firefox.choose_file("[name=audio]", heart_wav(murmur="holosystolic"))
        firefox.click(".upload .actions button")
        assert "un souffle" in firefox.text("[data-outcome=flagged]")
        firefox.find(".waveform .trace")
        assert firefox.errors == []
