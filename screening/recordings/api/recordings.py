from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils import timezone
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import generics
from rest_framework.parsers import MultiPartParser
from rest_framework.permissions import AllowAny
from rest_framework.request import Request
from rest_framework.response import Response

from screening.accounts import audit
from screening.accounts.roles import account_of
from screening.core.counters import latest_wait_s
from screening.recordings import access
from screening.recordings.analysis.sweeper import queue_of
from screening.recordings.api.base import ACCESS_KEY, HolderView, held_check
from screening.recordings.api.filters import RecordingFilter
from screening.recordings.api.serializers import (
    AudioOptionsSerializer,
    NewRecordingSerializer,
    RecordingSerializer,
    UploadSerializer,
)
from screening.recordings.choices import Origin, Status
from screening.recordings.models import Check, Recording
from screening.recordings.people import person_for, update_check
from screening.recordings.privacy.erasure import erase_recording
from screening.recordings.results.playback import audio_response
from screening.recordings.uploading.idempotency import request_key
from screening.recordings.uploading.receiving import spend_upload, uploaded_path
from screening.recordings.uploading.uploads import add_recording

LONGEST_PAUSE_S = 10
IDEMPOTENCY_KEY = OpenApiParameter(
    "Idempotency-Key",
    location=OpenApiParameter.HEADER,
    description="A random UUID. Sending the same request with it again returns the first upload.",
)


class RecordingsView(generics.ListAPIView[Recording]):
    """List your recordings, newest first."""

    queryset = Recording.objects.none()
    serializer_class = RecordingSerializer
    filterset_class = RecordingFilter
    parser_classes = [MultiPartParser]

    def get_permissions(self) -> Any:
        return [AllowAny()] if self.request.method == "POST" else super().get_permissions()

    def get_throttles(self) -> Any:
        """Uploads have a limit of their own."""
        return [] if self.request.method == "POST" else super().get_throttles()

    def get_queryset(self) -> QuerySet[Recording]:
        own = Recording.objects.filter(heart_check__person__in=access.own_people(self.request))
        return own.select_related("analysis").order_by("-created_at")

    def get_serializer_context(self) -> dict[str, Any]:
        return {"is_holder": True}

    @extend_schema(
        parameters=[IDEMPOTENCY_KEY, ACCESS_KEY],
        request=UploadSerializer,
        responses={201: NewRecordingSerializer},
    )
    def post(self, request: Request) -> Response:
        """Upload a recording. It needs no account."""
        form = UploadSerializer(data=request.data)
        spend_upload(request)
        form.is_valid(raise_exception=True)
        details = dict(form.validated_data)
        audio, heart_check = details.pop("audio"), _check_for(request, details)
        key = request.headers.get("Idempotency-Key", "")
        added = add_recording(
            audio=uploaded_path(audio),
            name=audio.name,
            heart_check=heart_check,
            uploader=account_of(request),
            idempotency_key=request_key(request, key, uploaded_path(audio)),
            origin=Origin.BROWSER if details.get("capture_settings") else Origin.UPLOAD,
            **details,
        )
        body = self.get_serializer(added.recording).data
        return Response({**body, "access_key": added.access_key}, status=201)


def _check_for(request: Request, details: dict[str, Any]) -> Check:
    """Takes what concerns the check out of `details`."""
    about = {"is_self": details.pop("is_self"), "reference": details.pop("person", "")}
    age_group = details.pop("age_group", "")
    if check_id := details.pop("check_id", None):
        return held_check(request, check_id)
    person = person_for(owner=account_of(request), visitor=access.visitor_of(request), **about)
    heart_check = Check(person=person)
    update_check(heart_check=heart_check, age_group=age_group, symptoms=[])
    return heart_check


def _when_to_ask_again(recording: Recording) -> dict[str, str]:
    """Clients that kept asking at full speed would take the CPU that the backlog needs."""
    if recording.status != Status.QUEUED:
        return {}
    waited_s = (timezone.now() - recording.status_at).total_seconds()
    expected_s = latest_wait_s(queue_of(recording)) - waited_s
    pause_s = min(round(max(waited_s / 2, expected_s)), LONGEST_PAUSE_S)
    return {"Retry-After": str(pause_s)} if pause_s > 0 else {}


@extend_schema(parameters=[ACCESS_KEY])
class RecordingView(HolderView):
    # Apps poll this, and a whole clinic may share one address.
    throttle_classes = []

    @extend_schema(responses=RecordingSerializer)
    def get(self, request: Request, recording_id: UUID) -> Response:
        """Fetch a recording's status and result. A long wait adds a `Retry-After` header."""
        recording = access.readable_recording(request, recording_id)
        context = {"is_holder": access.is_holder(request, recording)}
        body = RecordingSerializer(recording, context=context).data
        return Response(body, headers=_when_to_ask_again(recording))

    @extend_schema(responses={204: None})
    def delete(self, request: Request, recording_id: UUID) -> Response:
        """Erase a recording, with its audio and analyses."""
        recording = access.erasable_recording(request, recording_id)
        erase_recording(recording=recording, actor=account_of(request))
        return Response(status=204)


class AudioView(HolderView):
    @extend_schema(
        parameters=[ACCESS_KEY, AudioOptionsSerializer],
        responses={(200, "audio/wav"): bytes, (206, "audio/wav"): bytes},
    )
    def get(self, request: Request, recording_id: UUID) -> HttpResponse:
        """Fetch a copy that every browser plays. It takes a `Range` header."""
        recording = access.readable_recording(request, recording_id)
        options = AudioOptionsSerializer(data=request.query_params)
        options.is_valid(raise_exception=True)
        response = audio_response(request, recording, **options.validated_data)
        if not access.is_holder(request, recording):
            audit.record(action="recording.listen", actor=account_of(request), target=recording)
        return response
