"""Files from the upload page, and takes from the recorder."""

from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext_lazy as _

from processing.audio.readers.containers import SUFFIXES
from screening.core.keys import new_key
from screening.recordings import hooks
from screening.recordings.choices import FINDING_CHOICES, Device, Origin, Site
from screening.recordings.results.wording.spots import SPOTS

# Two tries at each of the four sites.
MOST_FILES = 8
# With `audio/*` alone, iOS greys out its own voice memos.
ACCEPTED = ["audio/*", "video/*", *sorted(SUFFIXES)]
# What explains a recording's sound. The ids that a browser gives a microphone can track a person.
CAPTURE_SETTINGS = (
    *("echoCancellation", "noiseSuppression", "autoGainControl", "voiceIsolation"),
    *("sampleRate", "channelCount", "contextRate", "microphone", "heardShare"),
)


class SeveralFilesInput(forms.FileInput):
    allow_multiple_selected = True


class SeveralFilesField(forms.FileField):
    def clean(self, data: Any, initial: Any = None) -> list[UploadedFile]:
        if len(data) > MOST_FILES:
            raise forms.ValidationError(_("Choose up to %d files at a time.") % MOST_FILES)
        return [super(SeveralFilesField, self).clean(file) for file in data or [None]]


class UploadForm(forms.Form):
    audio = SeveralFilesField(
        label=_("Heart recordings"),
        help_text=_("Voice memos, sound files or videos. Each up to 10 minutes and 250 MB."),
        # The decoder explains an empty file better than the form can.
        allow_empty_file=True,
        error_messages={"required": _("Choose a recording to upload.")},
        widget=SeveralFilesInput({"accept": ",".join(ACCEPTED)}),
    )
    device = forms.ChoiceField(
        label=_("What was it recorded with?"),
        choices=Device.choices,
        initial=Device.PHONE,
        widget=forms.RadioSelect,
        required=False,
    )
    site = forms.ChoiceField(
        label=_("Where on the chest?"),
        choices=[
            ("", _("I do not know")),
            *((spot.site.value, spot.title) for spot in SPOTS),
            (Site.OTHER.value, Site.OTHER.label),
        ],
        required=False,
    )
    uploader_label = forms.ChoiceField(
        label=_("What do you think it holds?"),
        help_text=_("This does not change the result."),
        choices=[("", _("I do not know")), *FINDING_CHOICES.items()],
        required=False,
    )
    note = forms.CharField(
        label=_("A note"),
        help_text=_("It is kept with the recording. Symptoms in a note do not change the advice."),
        max_length=2000,
        widget=forms.Textarea({"rows": 3}),
        required=False,
    )
    attempt = forms.CharField(
        initial=new_key, max_length=100, widget=forms.HiddenInput, required=False
    )
    capture_settings = forms.JSONField(widget=forms.HiddenInput, required=False)

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        if not self.is_bound and any(exist() for exist in hooks.has_clinicians):
            self.fields["note"].help_text = _(
                "A clinician may read this, so leave out names. Symptoms in a note do not change "
                "the advice."
            )

    def clean_capture_settings(self) -> dict[str, Any]:
        given = self.cleaned_data["capture_settings"]
        known = {key: given.get(key) for key in CAPTURE_SETTINGS} if isinstance(given, dict) else {}
        return {key: value for key, value in known.items() if _is_plain(value)}

    def details(self) -> dict[str, Any]:
        """Fields of `Recording`."""
        names = ("device", "site", "uploader_label", "note", "capture_settings")
        origin = Origin.BROWSER if self.cleaned_data["capture_settings"] else Origin.UPLOAD
        return {name: self.cleaned_data[name] for name in names} | {"origin": origin}


def _is_plain(value: Any) -> bool:
    if isinstance(value, str):
        return len(value) <= 200 and value.isprintable()
    return isinstance(value, int | float) and abs(value) < 1e9
