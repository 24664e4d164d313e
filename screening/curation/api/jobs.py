from typing import Any
from uuid import UUID

from django.http.response import HttpResponseBase
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from processing.datasets import DatasetError
from processing.datasets.tables.mapping import TableMapping, parse_mapping
from screening.curation.api.base import CuratorView
from screening.curation.choices import MAX_SEED, JobStatus, Kind
from screening.curation.forms import PROTOCOLS, TASKS, method_choices
from screening.curation.jobs import downloads, lifecycle
from screening.curation.methods import comparison
from screening.curation.models import Job
from screening.curation.transfer import zip_import
from screening.review.api.base import valid


class JobSerializer(serializers.ModelSerializer):
    kind = serializers.CharField(help_text=", ".join(Kind.values))
    status = serializers.CharField(help_text=", ".join(JobStatus.values))
    files = serializers.SerializerMethodField(help_text="Names to fetch under `files/`.")

    class Meta:
        model = Job
        fields = [
            *("id", "kind", "status", "created_at", "options", "stage", "done", "total"),
            *("result", "error", "files"),
        ]

    def get_files(self, job: Job) -> list[str]:
        return downloads.file_names(job)


class ZipSerializer(serializers.Serializer):
    file = serializers.FileField()
    name = serializers.CharField(max_length=60, required=False, allow_blank=True)
    may_publish = serializers.BooleanField(default=False)
    review_unlabelled = serializers.BooleanField(
        default=False, help_text="Import audio with no label too, and send it to review."
    )
    mapping = serializers.JSONField(required=False, help_text="What the table's columns mean.")

    def validate_mapping(self, data: object) -> TableMapping:
        try:
            return parse_mapping(data)
        except DatasetError as error:
            raise serializers.ValidationError(str(error)) from error


class RetrainingSerializer(serializers.Serializer):
    force = serializers.BooleanField(default=False, help_text="Even if nothing has changed.")
    seed = serializers.IntegerField(min_value=0, max_value=MAX_SEED, required=False)


class ComparisonSerializer(serializers.Serializer):
    methods = serializers.ListField(
        child=serializers.ChoiceField([name for name, _ in method_choices()]), min_length=1
    )
    protocol = serializers.ChoiceField(list(PROTOCOLS), default="people")
    task = serializers.ChoiceField(list(TASKS), default="murmur")
    classifier = serializers.CharField(max_length=100, required=False, allow_blank=True)
    device = serializers.CharField(max_length=100, required=False, allow_blank=True)


def starts_job(request: Any = None) -> Any:
    return extend_schema(request=request, responses={202: JobSerializer})


class JobView(CuratorView):
    serializer_class = JobSerializer
    queryset = lifecycle.listed_jobs()
    lookup_url_kwarg = "job_id"

    def given(self, serializer: type[serializers.Serializer]) -> dict[str, Any]:
        return dict(valid(serializer, self.request.data).validated_data)

    def accepted(self, job: Job) -> Response:
        return Response(JobSerializer(job).data, status=202)


class ImportView(JobView):
    parser_classes = [MultiPartParser]
    max_body_bytes = zip_import.MAX_ZIP_BYTES

    @starts_job(ZipSerializer)
    def post(self, request: Request) -> Response:
        """Upload a zip. Its job stops at `previewed` until it is confirmed."""
        return self.accepted(zip_import.upload_zip(actor=self.actor, **self.given(ZipSerializer)))


class ExportView(JobView):
    @starts_job()
    def post(self, request: Request) -> Response:
        """Export the recordings that have consent to publication."""
        return self.accepted(lifecycle.start_job(kind=Kind.EXPORT, actor=self.actor))


class InspectionView(JobView):
    @starts_job()
    def post(self, request: Request) -> Response:
        """Look for copies, wrong labels and outliers. List them with the filter `suspect`."""
        return self.accepted(lifecycle.start_job(kind=Kind.INSPECT, actor=self.actor))


class RetrainingView(JobView):
    @starts_job(RetrainingSerializer)
    def post(self, request: Request) -> Response:
        """Train a candidate and apply the promotion rule."""
        options = self.given(RetrainingSerializer)
        return self.accepted(
            lifecycle.start_job(kind=Kind.RETRAIN, actor=self.actor, options=options)
        )


class ComparisonView(JobView):
    @starts_job(ComparisonSerializer)
    def post(self, request: Request) -> Response:
        """Compare methods on the site's confirmed recordings."""
        options = self.given(ComparisonSerializer)
        return self.accepted(comparison.start_comparison(actor=self.actor, **options))


class ListView(JobView, generics.ListAPIView):
    """List jobs, newest first."""

    filterset_fields = ["kind", "status"]


class DetailView(JobView, generics.RetrieveAPIView):
    """Show a job's progress and result."""


class ConfirmView(JobView):
    @starts_job()
    def post(self, request: Request, job_id: UUID) -> Response:
        """Import a zip that was previewed, or carry on with one that failed."""
        job = self.get_object()
        zip_import.confirm_import(job=job, actor=self.actor)
        return self.accepted(job)


class CancelView(JobView):
    @starts_job()
    def post(self, request: Request, job_id: UUID) -> Response:
        """Cancel a job."""
        job = self.get_object()
        lifecycle.cancel_job(job=job, actor=self.actor)
        return self.accepted(job)


class FileView(JobView):
    @extend_schema(
        responses={
            (200, kind): bytes
            for kind in ("application/zip", "text/csv", "image/png", "application/json")
        }
    )
    def get(self, request: Request, job_id: UUID, name: str) -> HttpResponseBase:
        """Download one of a job's files."""
        return downloads.file_response(job=self.get_object(), name=name, actor=self.actor)
