"""Recording patients: what the screening day and the bulk upload call."""

from typing import Any
from uuid import UUID

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from screening.accounts import audit
from screening.programmes import access
from screening.programmes.api.base import TeamView
from screening.programmes.models import NamedDevice
from screening.programmes.rosters.privacy import erase_patients_check
from screening.programmes.rosters.stages import answers_of
from screening.programmes.visits import bulk, day, recording
from screening.programmes.visits.file_names import MAX_FILES
from screening.recordings.api.serializers import UploadSerializer
from screening.recordings.choices import Origin, Site, Symptom
from screening.recordings.models import Recording
from screening.recordings.results.answers import Answer, answer_for
from screening.recordings.results.playback import audio_response
from screening.recordings.uploading.receiving import spend_upload, uploaded_path


class GroupSerializer(serializers.Serializer):
    group = serializers.CharField(required=False, max_length=60, allow_blank=True)


class DaySerializer(GroupSerializer):
    patient = serializers.UUIDField(required=False, help_text="List them, whatever their stage.")


class VisitSerializer(serializers.Serializer):
    device = serializers.UUIDField(required=False, allow_null=True)
    symptoms = serializers.ListField(
        child=serializers.ChoiceField(Symptom.choices), required=False, max_length=len(Symptom)
    )
    screened_at = serializers.DateTimeField(required=False, help_text="If it is sent late.")


class TakeSerializer(serializers.Serializer):
    audio = serializers.FileField(write_only=True, allow_empty_file=True)
    site = serializers.ChoiceField(Site.choices)
    capture_settings = serializers.JSONField(required=False, write_only=True)
    id = serializers.UUIDField(read_only=True)
    status = serializers.CharField(read_only=True)

    validate_capture_settings = UploadSerializer.validate_capture_settings


class ScreenedCheckSerializer(serializers.Serializer):
    id = serializers.UUIDField(source="heart_check.pk")
    screened_at = serializers.DateTimeField(source="heart_check.created_at")
    symptoms = serializers.ListField(child=serializers.CharField(), source="heart_check.symptoms")
    answer = serializers.DictField(source="as_dict")
    device = serializers.SerializerMethodField()
    recordings = serializers.SerializerMethodField()

    def get_device(self, answer: Answer) -> UUID | None:
        devices = NamedDevice.objects.filter(source=answer.heart_check.named_source_id)
        return devices.values_list("pk", flat=True).first()

    def get_recordings(self, answer: Answer) -> list[dict[str, str]]:
        return [
            {"id": str(take.recording.pk), "site": take.recording.site, "outcome": take.outcome}
            for take in answer.takes
        ]


class FileNamesSerializer(serializers.Serializer):
    names = serializers.ListField(child=serializers.CharField(max_length=500), max_length=MAX_FILES)


class FileMatchSerializer(serializers.Serializer):
    name = serializers.CharField()
    patient = serializers.DictField(allow_null=True)
    site = serializers.CharField()
    doubt = serializers.CharField(help_text="Empty if the match is sure.")


class DayView(TeamView):
    @extend_schema(parameters=[DaySerializer], responses=OpenApiTypes.OBJECT)
    def get(self, request: Request, **path: Any) -> Response:
        """List who is still to be recorded and who was today, for a device to keep."""
        return Response(day.day_list(self.programme(), **self.query(DaySerializer)))


class ChecksView(TeamView):
    pagination_class = None

    @extend_schema(responses=ScreenedCheckSerializer(many=True))
    def get(self, request: Request, **path: Any) -> Response:
        """List a patient's checks with their advice, newest first."""
        return Response(ScreenedCheckSerializer(answers_of(self.patient()), many=True).data)


class CheckView(TeamView):
    @extend_schema(request=VisitSerializer, responses=ScreenedCheckSerializer)
    def put(self, request: Request, check_id: UUID, **path: Any) -> Response:
        """Begin a check, under a random id of your choosing. Sent again, it sets the symptoms."""
        patient, given = self.patient(), self.body(VisitSerializer)
        if device_id := given.pop("device", None):
            given["device"] = access.find(patient.programme.devices.all(), device_id)
        heart_check = recording.open_check(patient=patient, check_id=check_id, **given)
        return Response(ScreenedCheckSerializer(answer_for(heart_check)).data)

    @extend_schema(responses={204: None})
    def delete(self, request: Request, check_id: UUID, **path: Any) -> Response:
        """Erase a check, such as one recorded under the wrong name. For coordinators."""
        patient = self.patient()
        access.require_coordinator(self.account, patient.programme)
        heart_check = access.patients_check(patient, check_id)
        erase_patients_check(patient=patient, heart_check=heart_check, actor=self.account)
        return Response(status=204)


class TakesView(TeamView):
    parser_classes = [MultiPartParser]

    @extend_schema(request=TakeSerializer, responses={201: TakeSerializer, 200: TakeSerializer})
    def post(self, request: Request, check_id: UUID, **path: Any) -> Response:
        """Add a recording to a check. One that the patient already has at that site gets 200."""
        patient = self.patient()
        heart_check = access.patients_check(patient, check_id)
        given = self.body(TakeSerializer)
        spend_upload(request)
        stored, is_new = recording.add_take(
            patient=patient,
            heart_check=heart_check,
            audio=uploaded_path(given.pop("audio")),
            screener=self.account,
            origin=Origin.BROWSER if "capture_settings" in given else Origin.UPLOAD,
            **given,
        )
        return Response(TakeSerializer(stored).data, status=201 if is_new else 200)


class AudioView(TeamView):
    @extend_schema(responses={(200, "audio/wav"): bytes, (206, "audio/wav"): bytes})
    def get(self, request: Request, recording_id: UUID, **path: Any) -> HttpResponse:
        """Hear a patient's recording, even one whose own route is closed for a blind reading."""
        own = Recording.objects.filter(heart_check__person__patient=self.patient())
        heard = access.find(own, recording_id)
        response = audio_response(request, heard)
        audit.record(action="recording.listen", actor=self.account, target=heard)
        return response


class MatchesView(TeamView):
    pagination_class = None

    @extend_schema(request=FileNamesSerializer, responses=FileMatchSerializer(many=True))
    def post(self, request: Request, **path: Any) -> Response:
        """Match file names to patients and chest sites. Nothing is stored."""
        return Response(bulk.preview(self.programme(), **self.body(FileNamesSerializer)))
