from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from screening.curation.api.base import CuratorView
from screening.curation.choices import Promotion, Verdict, VersionStep
from screening.curation.dashboards import model_pages
from screening.curation.models import Policy
from screening.curation.retraining import promotion as promoting
from screening.recordings.models import ModelVersion
from screening.review.api.base import valid


class VersionSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    name = serializers.CharField()
    created_at = serializers.DateTimeField()
    promoted_at = serializers.DateTimeField(allow_null=True)
    retired_at = serializers.DateTimeField(allow_null=True)
    source_id = serializers.IntegerField(allow_null=True, help_text="Null for a shared model.")
    is_serving = serializers.SerializerMethodField()
    seed = serializers.IntegerField(source="candidate.seed", allow_null=True)
    against = serializers.CharField(source="candidate.against.name", allow_null=True)
    verdict = serializers.ChoiceField(Verdict.choices, source="candidate.verdict", allow_null=True)
    reason = serializers.CharField(source="candidate.reason", allow_null=True)

    def get_is_serving(self, version: ModelVersion) -> bool:
        return version in self.serving

    @cached_property
    def serving(self) -> list[ModelVersion]:
        return model_pages.serving_versions()


class PairedMeasureSerializer(serializers.Serializer):
    group = serializers.CharField()
    name = serializers.CharField()
    live = serializers.FloatField()
    candidate = serializers.FloatField()
    error = serializers.FloatField(help_text="The standard error of the difference.")
    recordings = serializers.IntegerField()
    people = serializers.IntegerField()
    standing = serializers.CharField()


class ScorecardSerializer(serializers.Serializer):
    model = serializers.CharField()
    sensitivity = serializers.FloatField(allow_null=True)
    specificity = serializers.FloatField(allow_null=True)
    refused = serializers.FloatField(allow_null=True)
    confusion = serializers.ListField(child=serializers.ListField(child=serializers.IntegerField()))
    roc = serializers.ListField(child=serializers.ListField(child=serializers.FloatField()))
    calibration = serializers.ListField(child=serializers.ListField(child=serializers.FloatField()))


class RowsUsedSerializer(serializers.Serializer):
    title = serializers.CharField()
    recordings = serializers.IntegerField()
    simulated = serializers.IntegerField()
    people = serializers.IntegerField()
    weight = serializers.FloatField()
    findings = serializers.DictField(child=serializers.IntegerField())


class EvidenceSerializer(serializers.Serializer):
    fault = serializers.CharField(allow_blank=True, help_text="Why its file cannot be used.")
    murmur_threshold = serializers.FloatField(allow_null=True)
    withdrawn = serializers.IntegerField(help_text="Training recordings withdrawn since.")
    used = RowsUsedSerializer(many=True)
    left_out = serializers.DictField(child=serializers.IntegerField())
    measures = PairedMeasureSerializer(many=True)
    scorecards = ScorecardSerializer(many=True)
    importances = serializers.DictField(child=serializers.FloatField())


class VersionDetailSerializer(VersionSerializer):
    evidence = EvidenceSerializer()


class VersionStepSerializer(serializers.Serializer):
    decision = serializers.ChoiceField(VersionStep.choices)


class PolicySerializer(serializers.Serializer):
    promotion = serializers.ChoiceField(Promotion.choices)


class VersionView(CuratorView):
    queryset = ModelVersion.objects.none()
    serializer_class: type[serializers.Serializer] = VersionSerializer
    lookup_url_kwarg = "version_id"

    def get_queryset(self) -> QuerySet[ModelVersion]:
        return model_pages.all_versions()


class ListView(VersionView, generics.ListAPIView):
    """List model versions, newest first."""


class DetailView(VersionView):
    serializer_class = VersionDetailSerializer

    def get(self, request: Request, version_id: int) -> Response:
        """Show a model version with its data and test results."""
        version: Any = self.get_object()
        version.evidence = model_pages.details_of(version)
        return Response(self.get_serializer(version).data)


class StepView(VersionView):
    @extend_schema(request=VersionStepSerializer, responses={200: VersionSerializer})
    def post(self, request: Request, version_id: int) -> Response:
        """Approve or decline a candidate, roll back to a version, or stop using a source's."""
        version, form = self.get_object(), valid(VersionStepSerializer, request.data)
        promoting.take_step(step=form.validated_data["decision"], version=version, actor=self.actor)
        return Response(self.get_serializer(self.get_object()).data)


class PolicyView(CuratorView):
    serializer_class = PolicySerializer

    def get(self, request: Request) -> Response:
        """Show whether candidates go live at once or wait for approval."""
        return Response(self.get_serializer(Policy.current()).data)

    def put(self, request: Request) -> Response:
        """Choose automatic promotion or approval."""
        form = valid(PolicySerializer, request.data)
        promoting.set_promotion(actor=self.actor, **form.validated_data)
        return self.get(request)
