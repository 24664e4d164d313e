from uuid import UUID

from django.http import HttpResponse
from rest_framework.permissions import AllowAny
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from screening.accounts import audit
from screening.accounts.roles import account_of
from screening.recordings import access
from screening.recordings.api.serializers import (
    AudioOptionsSerializer,
    RecordingSerializer,
    UploadSerializer,
)
from screening.recordings.choices import Origin
from screening.recordings.erasure import erase_recording
from screening.recordings.playback import audio_response
from screening.recordings.receiving import spend_upload, uploaded_path
from screening.recordings.uploads import add_recording, new_check


class RecordingsView(APIView):
    throttle_classes = []
    permission_classes = [AllowAny]

    def post(self, request: Request) -> Response:
        """Upload a recording. A retry with the same `Idempotency-Key` header adds nothing."""
        form = UploadSerializer(data=request.data)
        spend_upload(request)
        form.is_valid(raise_exception=True)
        details = dict(form.validated_data)
        audio, age_group = details.pop("audio"), details.pop("age_group", "")
        account = account_of(request)
        if check_id := details.pop("check_id", None):
            heart_check = access.own_check(request, check_id)
        else:
            visitor = access.visitor_of(request)
            heart_check = new_check(owner=account, visitor=visitor, age_group=age_group)
        added = add_recording(
            audio=uploaded_path(audio),
            name=audio.name,
            heart_check=heart_check,
            uploader=account,
            idempotency_key=request.headers.get("Idempotency-Key", ""),
            origin=Origin.BROWSER if details.get("capture_settings") else Origin.UPLOAD,
            **details,
        )
        body = RecordingSerializer(added.recording, context={"is_holder": True}).data
        return Response({**body, "access_key": added.access_key}, status=201)


class RecordingView(APIView):
    throttle_classes = []
    permission_classes = [AllowAny]

    def get(self, request: Request, recording_id: UUID) -> Response:
        recording = access.readable_recording(request, recording_id)
        context = {"is_holder": access.is_holder(request, recording)}
        body = RecordingSerializer(recording, context=context).data
        return Response(body, headers={"Cache-Control": "private, no-store"})

    def delete(self, request: Request, recording_id: UUID) -> Response:
        recording = access.erasable_recording(request, recording_id)
        erase_recording(recording=recording, actor=account_of(request))
        return Response(status=204)


class AudioView(APIView):
    permission_classes = [AllowAny]

    def get(self, request: Request, recording_id: UUID) -> HttpResponse:
        recording = access.readable_recording(request, recording_id)
        options = AudioOptionsSerializer(data=request.query_params)
        options.is_valid(raise_exception=True)
        response = audio_response(request, recording, **options.validated_data)
        if not access.is_holder(request, recording):
            audit.record(action="recording.listen", actor=account_of(request), target=recording)
        return response
