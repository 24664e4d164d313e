"""What the review API takes."""

from dataclasses import fields
from typing import Any

from rest_framework import serializers

from screening.recordings.api.serializers import optional_choice
from screening.recordings.choices import AGE_GROUP_CHOICES, FINDING_CHOICES, Device, Site, Symptom
from screening.review import choices
from screening.review.patients.patient_uploads import CONSENT_TO_STORE
from screening.review.queue.listing import Order, Selection

# Ten minutes at 220 beats a minute.
MOST_MARKS = 4400
MOST_RECORDINGS = 200
LARGEST_TURN = 2**31 - 1


class SelectionSerializer(serializers.Serializer):
    order = optional_choice(Order.choices)
    kind = optional_choice(choices.KIND_CHOICES.items())
    urgency = optional_choice((level.name.lower(), level.label) for level in choices.Urgency)
    age_group = optional_choice(AGE_GROUP_CHOICES.items())
    device = optional_choice(Device.choices)
    overdue = serializers.BooleanField(default=False)

    @property
    def selection(self) -> Selection:
        given = {each.name: self.validated_data.get(each.name) for each in fields(Selection)}
        urgency = given.pop("urgency")
        level = choices.Urgency[urgency.upper()] if urgency else None
        return Selection(urgency=level, **{name: value for name, value in given.items() if value})


class NextCaseSerializer(SelectionSerializer):
    besides = serializers.ListField(
        child=serializers.UUIDField(),
        default=list,
        max_length=100,
        help_text="Cases that you have open already.",
    )


class TurnSerializer(serializers.Serializer):
    turn = serializers.IntegerField(
        required=False,
        min_value=0,
        max_value=LARGEST_TURN,
        help_text="The case's `turn` when you fetched it. If it has moved on, you get 409.",
    )


class MarkSerializer(serializers.Serializer):
    kind = serializers.ChoiceField(["S1", "S2"])
    start_s = serializers.FloatField()
    end_s = serializers.FloatField()


class NewLabelSerializer(serializers.Serializer):
    recording_id = serializers.UUIDField()
    finding = serializers.ChoiceField(list(choices.ANSWER_CHOICES.items()), required=False)
    findings = serializers.ListField(
        child=serializers.ChoiceField(list(choices.SITE_CHOICES.items())),
        required=False,
        max_length=len(choices.SITE_CHOICES),
        help_text="In place of `finding`: everything that you heard at this site.",
    )
    timing = optional_choice(choices.TIMING_CHOICES.items())
    grade = serializers.IntegerField(min_value=1, max_value=6, required=False, allow_null=True)
    cause = optional_choice(choices.SuspectedCause.choices)
    sounds = serializers.ListField(
        child=MarkSerializer(),
        required=False,
        allow_null=True,
        max_length=MOST_MARKS,
        help_text="Every S1 and S2, if you corrected any.",
    )

    def validate_sounds(self, marks: list[dict[str, Any]] | None) -> list[dict[str, Any]] | None:
        return marks and sorted(marks, key=lambda mark: mark["start_s"])


class AnswerSerializer(TurnSerializer):
    labels = serializers.ListField(
        child=NewLabelSerializer(), allow_empty=False, max_length=MOST_RECORDINGS
    )
    step = optional_choice(choices.Step.choices)
    message = serializers.CharField(required=False, allow_blank=True, max_length=2000)
    may_overrule = serializers.BooleanField(
        required=False,
        help_text="With `false`, an answer against a confident or urgent flag gets 409.",
    )


class ConsultationSerializer(serializers.Serializer):
    note = serializers.CharField(max_length=500)


class ReviewRequestSerializer(serializers.Serializer):
    note = serializers.CharField(default="", allow_blank=True, max_length=500)


class NewKnownAnswerSerializer(serializers.Serializer):
    recording_id = serializers.UUIDField()
    finding = optional_choice(FINDING_CHOICES.items())


class NewPatientCheckSerializer(serializers.Serializer):
    reference = serializers.CharField(max_length=100, help_text="Only you ever see it.")
    same_patient = serializers.BooleanField(
        default=None,
        allow_null=True,
        help_text="Whether a reference that nearly matches one of yours means that patient.",
    )
    age_group = optional_choice(AGE_GROUP_CHOICES.items())
    symptoms = serializers.ListField(
        child=serializers.ChoiceField(Symptom.choices), required=False, max_length=len(Symptom)
    )
    device = optional_choice(Device.choices)
    device_name = serializers.CharField(
        max_length=100, required=False, allow_blank=True, help_text="It becomes a source."
    )
    consent = serializers.BooleanField(help_text=CONSENT_TO_STORE)
    consent_to_training = serializers.BooleanField(default=False)
    consent_to_publication = serializers.BooleanField(default=False)

    def get_fields(self) -> dict[str, serializers.Field]:
        declared = super().get_fields()
        for site in map(str.lower, Site.values):
            declared[f"audio_{site}"] = serializers.FileField(required=False, allow_empty_file=True)
            declared[f"finding_{site}"] = optional_choice(choices.ANSWER_CHOICES.items())
        return declared

    def validate_consent(self, agreed: bool) -> bool:
        if not agreed:
            raise serializers.ValidationError("Nothing is stored without the patient's consent.")
        return agreed
