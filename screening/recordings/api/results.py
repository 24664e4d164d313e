"""The shapes of what the engine and `answers` give as dictionaries, for the schema."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from processing.vocabulary import Cause, Concern, Finding, Outcome, RhythmKind
from screening.recordings.models import Check
from screening.recordings.results.answers import advice_for
from screening.recordings.results.wording.steps import Level


class HeartSoundSerializer(serializers.Serializer):
    kind = serializers.ChoiceField(["S1", "S2"])
    start_s = serializers.FloatField()
    end_s = serializers.FloatField()


class StretchSerializer(serializers.Serializer):
    start_s = serializers.FloatField()
    end_s = serializers.FloatField()


class ScreeningResultSerializer(serializers.Serializer):
    """A line of `lubdub screen --json`. It holds further fields, and more may be added."""

    file = serializers.CharField(allow_blank=True)
    outcome = serializers.ChoiceField([outcome.value for outcome in Outcome])
    finding = serializers.ChoiceField(
        [finding.value for finding in Finding], help_text="Do not show it when `unusable`."
    )
    reason = serializers.CharField(allow_null=True, help_text="Why it is `unusable`.")
    cause = serializers.ChoiceField(
        [cause.value for cause in Cause],
        allow_null=True,
        required=False,
        help_text="A stable code for `reason`. More may be added.",
    )
    channel = serializers.IntegerField(
        allow_null=True,
        required=False,
        help_text="Where channels or tracks differ: the one that was judged, counted from 1.",
    )
    judged_stretch = StretchSerializer(
        allow_null=True, required=False, help_text="Where only a part decided `outcome`."
    )
    heart_rate_bpm = serializers.FloatField(allow_null=True)
    probabilities = serializers.DictField(child=serializers.FloatField())
    sounds = HeartSoundSerializer(many=True)
    duration_s = serializers.FloatField()
    model = serializers.CharField()
    concerns = serializers.ListField(
        child=serializers.ChoiceField([concern.value for concern in Concern]),
        required=False,
        help_text="All that deserves a next step. `outcome` speaks only of a murmur.",
    )


class StepSerializer(serializers.Serializer):
    step = serializers.CharField(source="code")
    next_step = serializers.CharField(source="headline")
    tone = serializers.CharField()


@extend_schema_field(StepSerializer)
class NextStepField(serializers.Field):
    """For a list of checks, where a clear `outcome` would otherwise be the last word."""

    def __init__(self) -> None:
        super().__init__(source="*", read_only=True, help_text="Show this, not `outcome`.")

    def to_representation(self, heart_check: Check) -> Any:
        return StepSerializer(advice_for(heart_check).step).data


class CheckAnswerSerializer(serializers.Serializer):
    outcome = serializers.CharField(allow_null=True, help_text="Null until all are analysed.")
    step = serializers.CharField(help_text="A stable code for `next_step`.")
    next_step = serializers.CharField(help_text="Show this first.")
    advice = serializers.CharField(allow_blank=True)
    level = serializers.ChoiceField(
        [level.name.lower() for level in Level], help_text="How soon care is advised."
    )
    tone = serializers.ChoiceField(["calm", "neutral", "attention", "urgent"])
    concerns = serializers.ListField(child=serializers.CharField())
    borderline = serializers.BooleanField(
        help_text="One recording was only just flagged. `outcome` may be `clear` all the same."
    )
    rhythm = serializers.ChoiceField([kind.value for kind in RhythmKind])
    heard = serializers.CharField(allow_blank=True)
    heart_rate_bpm = serializers.FloatField(
        allow_null=True, help_text="An unusual rate if any recording had one, or else the median."
    )
    trust = serializers.DictField(allow_null=True, help_text="The model's measured figures.")
    clinician = serializers.DictField(allow_null=True, help_text="Their answer, once given.")
