"""Review as the person sees it. An access key will do, so no account is needed."""

from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.permissions import AllowAny
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from screening.recordings import access
from screening.recordings.models import Check
from screening.review import requests
from screening.review.api.base import valid
from screening.review.api.inputs import ReviewRequestSerializer
from screening.review.choices import Step


class ClinicianAnswerSerializer(serializers.Serializer):
    step = serializers.ChoiceField(Step.choices)
    advice = serializers.CharField()
    heard = serializers.CharField()
    message = serializers.CharField()
    answered_at = serializers.DateTimeField()
    findings = serializers.ListField(child=serializers.DictField(child=serializers.CharField()))


class ReviewStateSerializer(serializers.Serializer):
    state = serializers.ChoiceField(["none", "waiting", "answered"])
    clinician_available = serializers.BooleanField()
    answer = ClinicianAnswerSerializer(allow_null=True)
    next_step = serializers.CharField(help_text="Show this first. It can overtake the answer.")


class ReviewRequestView(APIView):
    permission_classes = [AllowAny]
    serializer_class = ReviewStateSerializer

    def get(self, request: Request, recording_id: UUID) -> Response:
        """Find out whether a clinician will hear your check, and what they answered."""
        return _state(access.own_recording(request, recording_id).heart_check)

    @extend_schema(request=ReviewRequestSerializer)
    def post(self, request: Request, recording_id: UUID) -> Response:
        """Ask for a clinician to hear your check."""
        heart_check = access.own_recording(request, recording_id).heart_check
        note = valid(ReviewRequestSerializer, request.data).validated_data["note"]
        requests.request_review(heart_check=heart_check, note=note)
        return _state(heart_check)


def _state(heart_check: Check) -> Response:
    body = ReviewStateSerializer(requests.review_of(heart_check)).data
    return Response(body, headers={"Cache-Control": "private, no-store"})
