import json
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from screening.recordings.api.results import ScreeningResultSerializer
from screening.recordings.choices import AGE_GROUP_CHOICES, FINDING_CHOICES, Device, Site
from screening.recordings.models import Recording

# A browser reports about twenty settings of a microphone.
MAX_CAPTURE_SETTINGS_LENGTH = 4000


def optional_choice(choices: Any) -> serializers.ChoiceField:
    return serializers.ChoiceField(list(choices), required=False, allow_blank=True)


class UploadSerializer(serializers.Serializer):
    audio = serializers.FileField(allow_empty_file=True)
    check_id = serializers.UUIDField(
        required=False, help_text="A check of your own to add to. By default a new one starts."
    )
    person = serializers.CharField(
        required=False,
        allow_blank=True,
        max_length=100,
        help_text="For a new check: your name for the person. It keeps their checks together.",
    )
    is_self = serializers.BooleanField(default=False, help_text="For a new check: your own heart.")
    age_group = optional_choice(AGE_GROUP_CHOICES.items())
    site = optional_choice(Site.choices)
    device = optional_choice(Device.choices)
    uploader_label = optional_choice(FINDING_CHOICES.items())
    note = serializers.CharField(required=False, allow_blank=True, max_length=2000)
    capture_settings = serializers.JSONField(required=False)

    def validate_capture_settings(self, value: Any) -> dict[str, Any]:
        if not isinstance(value, dict) or len(str(value)) > MAX_CAPTURE_SETTINGS_LENGTH:
            raise serializers.ValidationError("Give a JSON object of at most 4,000 characters.")
        # PostgreSQL stores neither NUL, NaN nor half a surrogate pair in JSON.
        try:
            is_text = (
                b"\\u0000" not in json.dumps(value, ensure_ascii=False, allow_nan=False).encode()
            )
        except ValueError:
            is_text = False
        if not is_text:
            raise serializers.ValidationError("This holds values that are not text or numbers.")
        return value


class RecordingSerializer(serializers.ModelSerializer[Recording]):
    check_id = serializers.UUIDField(source="heart_check_id", read_only=True)
    result = serializers.SerializerMethodField()
    error = serializers.SerializerMethodField()

    class Meta:
        model = Recording
        fields = read_only_fields = [
            *("id", "check_id", "status", "result", "error"),
            *("site", "device", "origin", "uploader_label", "created_at"),
        ]
        extra_kwargs = {
            name: {"allow_blank": True} for name in ("site", "device", "uploader_label")
        }

    def to_representation(self, recording: Recording) -> dict[str, Any]:
        """Written out, because building the fields took a fifth of each request for a status."""
        return {
            "id": str(recording.pk),
            "check_id": str(recording.heart_check_id),
            "status": recording.status,
            "result": self.get_result(recording),
            "error": self.get_error(recording),
            "site": recording.site,
            "device": recording.device,
            "origin": recording.origin,
            "uploader_label": recording.uploader_label,
            "created_at": serializers.DateTimeField().to_representation(recording.created_at),
        }

    @extend_schema_field(ScreeningResultSerializer(allow_null=True))
    def get_result(self, recording: Recording) -> dict[str, Any] | None:
        """A file's name can name its person, so only the holder is told it."""
        if recording.analysis is None:
            return None
        name = recording.original_name if self.context.get("is_holder") else ""
        return {"file": name, **recording.analysis.result}

    def get_error(self, recording: Recording) -> str | None:
        return recording.error or None


class NewRecordingSerializer(RecordingSerializer):
    access_key = serializers.CharField(read_only=True)

    class Meta(RecordingSerializer.Meta):
        fields = [*RecordingSerializer.Meta.fields, "access_key"]


class AudioOptionsSerializer(serializers.Serializer):
    cleaned = serializers.BooleanField(default=False, help_text="Remove steady noise.")
    small_speaker = serializers.BooleanField(
        default=False, help_text="Raise the pitch to where a phone's speaker can play it."
    )
