"""Agreement, and the known answers that measure it."""

from uuid import UUID

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.generics import ListAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from screening.accounts.models import Role
from screening.recordings.models import Recording
from screening.review.agreement import statistics
from screening.review.agreement.known_answers import add_known_answer, retire_known_answer
from screening.review.api.base import StaffView, valid
from screening.review.api.inputs import NewKnownAnswerSerializer
from screening.review.api.outputs import KnownAnswerSerializer
from screening.review.models import KnownAnswer

CURATING = (Role.CURATOR, Role.ADMINISTRATOR)


class KappaSerializer(serializers.Serializer):
    count = serializers.IntegerField()
    share = serializers.FloatField(allow_null=True, help_text="Of pairs that agree.")
    kappa = serializers.FloatField(allow_null=True)
    low = serializers.FloatField(allow_null=True)
    high = serializers.FloatField(allow_null=True)


class ReaderAgreementSerializer(serializers.Serializer):
    name = serializers.CharField()
    labels = serializers.IntegerField()
    with_colleagues = KappaSerializer()
    with_model = KappaSerializer()
    known_answers = KappaSerializer()


class AgreementReportSerializer(serializers.Serializer):
    between_readers = KappaSerializer()
    with_model = KappaSerializer()
    with_model_blind = KappaSerializer()
    known_answers = KappaSerializer()
    sampled = serializers.IntegerField()
    sampled_with_murmur = serializers.IntegerField()
    readers = ReaderAgreementSerializer(many=True)
    confusion = serializers.DictField(child=serializers.DictField(child=serializers.IntegerField()))


class AgreementView(StaffView):
    roles = (Role.CLINICIAN, Role.CURATOR, Role.ADMINISTRATOR)
    serializer_class = AgreementReportSerializer

    def get(self, request: Request) -> Response:
        """Measure agreement between readers, with the model and with known answers."""
        return Response(self.get_serializer(statistics.report(self.account)).data)


class KnownAnswersView(StaffView, ListAPIView):
    """List the known answers."""

    roles = CURATING
    queryset = KnownAnswer.objects.order_by("-pk")
    serializer_class = KnownAnswerSerializer

    @extend_schema(request=NewKnownAnswerSerializer, responses={201: KnownAnswerSerializer})
    def post(self, request: Request) -> Response:
        """Mix a recording into the queue. Without `finding`, its confirmed label is the answer."""
        given = valid(NewKnownAnswerSerializer, request.data).validated_data
        recording = get_object_or_404(Recording, pk=given.pop("recording_id"))
        known = add_known_answer(recording=recording, actor=self.account, **given)
        return Response(KnownAnswerSerializer(known).data, status=201)


class KnownAnswerView(StaffView):
    roles = CURATING
    serializer_class = KnownAnswerSerializer

    def delete(self, request: Request, recording_id: UUID) -> Response:
        """Stop offering a known answer."""
        known = get_object_or_404(KnownAnswer, recording=recording_id)
        retire_known_answer(recording=known.recording, actor=self.account)
        return Response(status=204)
