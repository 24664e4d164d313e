from typing import Any
from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from screening.curation.api.base import CuratorView
from screening.curation.choices import Action, JobStatus
from screening.curation.methods.method_features import features_job
from screening.curation.models import Doubt
from screening.curation.quality.browsing import RecordingFilter, described
from screening.curation.quality.bulk_actions import MAX_RECORDINGS, apply_action
from screening.curation.quality.history import history_of
from screening.curation.roles import FEATURE_READERS
from screening.recordings.access import readable_recording
from screening.recordings.choices import Origin
from screening.recordings.models import Recording
from screening.review.api.base import valid
from screening.review.choices import CONFIRMED_CHOICES


def _text(source: str) -> serializers.CharField:
    return serializers.CharField(source=source, allow_null=True, read_only=True)


class DoubtSerializer(serializers.ModelSerializer):
    kind = serializers.CharField()
    suggested = serializers.CharField(allow_blank=True)

    class Meta:
        model = Doubt
        fields = ["kind", "suggested", "score"]


class CuratedRecordingSerializer(serializers.Serializer):
    id = serializers.UUIDField()
    created_at = serializers.DateTimeField()
    name = serializers.SerializerMethodField(help_text="Only imports show their file's name.")
    person_id = serializers.UUIDField(source="heart_check.person_id")
    origin = serializers.CharField()
    device = serializers.CharField(source="device_name")
    site = serializers.CharField(allow_blank=True)
    age_group = serializers.CharField(source="heart_check.age_group", allow_blank=True)
    licence = serializers.CharField(allow_blank=True)
    credit = serializers.CharField(allow_blank=True)
    status = serializers.CharField()
    outcome = _text("analysis.outcome")
    finding = _text("confirmed.finding")
    labelled_by = _text("confirmed.role")
    side = _text("heart_check.person.assignment.side")
    starter_name = _text("fingerprint.starter_name")
    is_copy = serializers.BooleanField()
    is_excluded = serializers.SerializerMethodField()
    may_train = serializers.BooleanField()
    may_publish = serializers.BooleanField()
    doubts = DoubtSerializer(many=True)

    def get_name(self, recording: Recording) -> str:
        return recording.original_name if recording.origin == Origin.IMPORT else ""

    def get_is_excluded(self, recording: Recording) -> bool:
        return hasattr(recording, "exclusion")


class HistoryEventSerializer(serializers.Serializer):
    at = serializers.DateTimeField()
    by = serializers.CharField(allow_blank=True)
    text = serializers.CharField()
    note = serializers.CharField(allow_blank=True)


class RecordingHistorySerializer(CuratedRecordingSerializer):
    history = HistoryEventSerializer(many=True)


class BulkActionSerializer(serializers.Serializer):
    action = serializers.ChoiceField(Action.choices, write_only=True)
    recording_ids = serializers.ListField(
        child=serializers.UUIDField(), min_length=1, max_length=MAX_RECORDINGS, write_only=True
    )
    new_finding = serializers.ChoiceField(
        list(CONFIRMED_CHOICES), source="finding", required=False, write_only=True
    )
    note = serializers.CharField(max_length=500, required=False, allow_blank=True, write_only=True)
    changed = serializers.IntegerField(read_only=True)


class FeatureValueSerializer(serializers.Serializer):
    name = serializers.CharField()
    value = serializers.FloatField(allow_null=True)


class MethodFeaturesSerializer(serializers.Serializer):
    name = serializers.CharField()
    summary = serializers.CharField()
    features = FeatureValueSerializer(many=True)


class RecordingFeaturesSerializer(serializers.Serializer):
    status = serializers.CharField(help_text=", ".join(JobStatus.values))
    stage = serializers.CharField(allow_blank=True)
    done = serializers.IntegerField()
    total = serializers.IntegerField()
    error = serializers.CharField(allow_blank=True)
    methods = MethodFeaturesSerializer(many=True, source="result.methods", default=[])


class ListView(CuratorView, generics.ListAPIView):
    """List recordings with their labels, consents and doubts."""

    serializer_class = CuratedRecordingSerializer
    filterset_class = RecordingFilter
    queryset = described(Recording.objects.all())


class DetailView(CuratorView):
    serializer_class = RecordingHistorySerializer

    def get(self, request: Request, recording_id: UUID) -> Response:
        """Show a recording with its history."""
        found: Any = generics.get_object_or_404(described(Recording.objects.all()), pk=recording_id)
        found.history = history_of(found)
        return Response(self.get_serializer(found).data)


class ActionView(CuratorView):
    serializer_class = BulkActionSerializer

    def post(self, request: Request) -> Response:
        """Relabel, exclude, restore, refer or re-analyse recordings."""
        details = dict(valid(BulkActionSerializer, request.data).validated_data)
        recordings = Recording.objects.filter(pk__in=details.pop("recording_ids"))
        return Response(
            {"changed": apply_action(recordings=recordings, actor=self.actor, **details)}
        )


class FeaturesView(CuratorView):
    roles = FEATURE_READERS
    serializer_class = RecordingFeaturesSerializer

    @extend_schema(responses={200: RecordingFeaturesSerializer})
    def get(self, request: Request, recording_id: UUID) -> Response:
        """Show a recording's features under each method. Ask again until `status` is `done`."""
        job = features_job(recording=readable_recording(request, recording_id))
        return Response(self.get_serializer(job).data)
