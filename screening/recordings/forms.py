from django import forms
from django.utils.translation import gettext_lazy as _

from processing.audio.containers import SUFFIXES
from screening.recordings.choices import FINDING_CHOICES


class UploadForm(forms.Form):
    audio = forms.FileField(
        label=_("Heart recording"),
        help_text=_("A voice memo, a sound file or a video. Up to 10 minutes and 100 MB."),
        # The decoder explains an empty file better than the form can.
        allow_empty_file=True,
        error_messages={"required": _("Choose a recording to upload.")},
        # With `audio/*` alone, iOS greys out its own voice memos.
        widget=forms.FileInput({"accept": ",".join(["audio/*", "video/*", *sorted(SUFFIXES)])}),
    )
    uploader_label = forms.ChoiceField(
        label=_("What do you think it holds? (optional)"),
        help_text=_("This does not change the result."),
        choices=[("", _("I do not know")), *FINDING_CHOICES.items()],
        required=False,
    )
