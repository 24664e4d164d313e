"""What the review API gives."""

from rest_framework import serializers

from screening.recordings.api.results import NextStepField
from screening.recordings.models import Check, Person, Recording
from screening.review.api.inputs import MarkSerializer
from screening.review.models import Case, KnownAnswer, Reading


class CaseSerializer(serializers.ModelSerializer[Case]):
    code = serializers.CharField()
    kind = serializers.CharField(help_text="Why it was queued, or `blind`.")
    kind_text = serializers.CharField()
    stage_text = serializers.CharField(source="get_stage_display")
    urgency = serializers.SerializerMethodField(help_text="Always `routine` while it is blind.")
    is_leased = serializers.BooleanField()

    class Meta:
        model = Case
        fields = [
            *("id", "code", "kind", "kind_text", "stage", "stage_text", "urgency", "turn"),
            *("queued_at", "due_at", "is_leased", "leased_until"),
        ]

    def get_urgency(self, case: Case) -> str:
        return case.listed_urgency.name.lower()


class QueueCountsSerializer(serializers.Serializer):
    waiting = serializers.IntegerField()
    urgent = serializers.IntegerField()
    overdue = serializers.IntegerField()
    leased = serializers.IntegerField()
    oldest = serializers.DateTimeField(allow_null=True)
    kinds = serializers.DictField(child=serializers.IntegerField())


class OpinionSerializer(serializers.Serializer):
    finding = serializers.CharField()
    findings = serializers.ListField(child=serializers.CharField())
    role = serializers.CharField()
    by = serializers.CharField()
    is_own = serializers.BooleanField()
    is_withdrawn = serializers.BooleanField()
    timing = serializers.CharField()
    grade = serializers.IntegerField(allow_null=True)
    cause = serializers.CharField()
    sounds = MarkSerializer(many=True, allow_null=True)
    created_at = serializers.DateTimeField()


class CaseRecordingSerializer(serializers.Serializer):
    id = serializers.UUIDField()
    check_id = serializers.UUIDField()
    recorded_at = serializers.DateTimeField()
    site = serializers.CharField()
    site_text = serializers.CharField()
    device_text = serializers.CharField()
    is_simulated = serializers.BooleanField()
    note = serializers.CharField()
    audio_url = serializers.CharField()
    duration_s = serializers.FloatField()
    heart_rate_bpm = serializers.FloatField(allow_null=True)
    sounds = serializers.JSONField(help_text="S1 and S2 as the model placed them.")
    average_beat = serializers.JSONField(allow_null=True)
    beat_intervals_s = serializers.ListField(child=serializers.FloatField(allow_null=True))
    concerns = serializers.ListField(child=serializers.CharField(), help_text="Empty if hidden.")
    model = serializers.JSONField(allow_null=True, help_text="The result. Null while hidden.")
    links = serializers.ListField(child=serializers.DictField(child=serializers.CharField()))
    is_open = serializers.BooleanField(help_text="Whether it still needs a reader.")
    confirmed = serializers.CharField(allow_null=True)
    labels = OpinionSerializer(many=True)


class CaseSymptomSerializer(serializers.Serializer):
    text = serializers.CharField()
    is_warning = serializers.BooleanField()


class OverruledSerializer(serializers.Serializer):
    site_text = serializers.CharField()
    given = serializers.ListField(child=serializers.CharField())
    confirmed = serializers.ListField(child=serializers.CharField())


class CaseDetailSerializer(serializers.Serializer):
    case = CaseSerializer()
    is_hidden = serializers.BooleanField(help_text="The model's answer waits for yours.")
    is_mine = serializers.BooleanField(help_text="You hold the lease.")
    age_group = serializers.CharField()
    symptoms = CaseSymptomSerializer(many=True)
    referrals = serializers.ListField(child=serializers.DictField(child=serializers.CharField()))
    recordings = CaseRecordingSerializer(many=True, help_text="Those to label.")
    other_recordings = CaseRecordingSerializer(many=True, help_text="Other sites, earlier checks.")
    own_reading = serializers.DictField(child=serializers.CharField(), allow_null=True)
    known_answer = serializers.CharField(allow_null=True)
    urgent_reasons = serializers.ListField(child=serializers.CharField())
    first_recording_id = serializers.UUIDField(allow_null=True, help_text="Hear it first.")
    consultations = serializers.ListField(
        child=serializers.DictField(child=serializers.CharField())
    )
    overruled = OverruledSerializer(many=True, help_text="Your labels that were not confirmed.")


class OwnReadingSerializer(serializers.ModelSerializer[Reading]):
    case_id = serializers.UUIDField()
    findings: serializers.Field = serializers.SlugRelatedField(
        source="labels", slug_field="finding", many=True, read_only=True
    )

    class Meta:
        model = Reading
        fields = ["id", "case_id", "findings", "step", "message", "created_at", "withdrawn_at"]


class KnownAnswerSerializer(serializers.ModelSerializer[KnownAnswer]):
    recording_id = serializers.UUIDField()

    class Meta:
        model = KnownAnswer
        fields = ["recording_id", "finding", "is_active", "created_at"]


class PatientRecordingSerializer(serializers.ModelSerializer[Recording]):
    outcome = serializers.CharField(source="analysis.outcome", allow_null=True)
    heart_rate_bpm = serializers.FloatField(source="analysis.heart_rate_bpm", allow_null=True)
    confirmed = serializers.CharField(source="confirmed.finding", allow_null=True)

    class Meta:
        model = Recording
        fields = ["id", "site", "status", "outcome", "heart_rate_bpm", "confirmed"]


class PatientCheckSerializer(serializers.ModelSerializer[Check]):
    patient_id = serializers.UUIDField(source="person_id")
    outcome = serializers.CharField(help_text="Empty until a recording is analysed.")
    answer = NextStepField()
    recordings = PatientRecordingSerializer(many=True)

    class Meta:
        model = Check
        fields = ["id", "patient_id", "created_at", "outcome", "answer", "symptoms", "recordings"]


class PatientSerializer(serializers.ModelSerializer[Person]):
    age_group = serializers.CharField()
    check_count = serializers.IntegerField()
    last_check_at = serializers.DateTimeField(allow_null=True)

    class Meta:
        model = Person
        fields = ["id", "reference", "age_group", "check_count", "last_check_at"]
