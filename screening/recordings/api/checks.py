from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import HttpResponse, JsonResponse
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from screening.accounts.roles import account_of
from screening.recordings import access
from screening.recordings.api.base import ACCESS_KEY, HolderView, held_check
from screening.recordings.api.fhir import bundle_for
from screening.recordings.api.filters import CheckFilter
from screening.recordings.api.results import CheckAnswerSerializer, NextStepField
from screening.recordings.api.serializers import RecordingSerializer, optional_choice
from screening.recordings.choices import AGE_GROUP_CHOICES, OUTCOME_CHOICES, Symptom
from screening.recordings.models import Check
from screening.recordings.people import update_check
from screening.recordings.privacy.erasure import erase_check
from screening.recordings.results.answers import answer_for
from screening.recordings.views.results import report_response


class CheckChangeSerializer(serializers.Serializer):
    age_group = optional_choice(AGE_GROUP_CHOICES.items())
    symptoms = serializers.ListField(
        child=serializers.ChoiceField(Symptom.choices), required=False, max_length=len(Symptom)
    )


class CheckSerializer(CheckChangeSerializer):
    id = serializers.UUIDField()
    created_at = serializers.DateTimeField()


class ListedCheckSerializer(CheckSerializer):
    person = serializers.CharField(source="person.reference", allow_blank=True)
    outcome = serializers.ChoiceField(
        list(OUTCOME_CHOICES), allow_blank=True, help_text="Of the recordings analysed so far."
    )
    answer = NextStepField()


class AnsweredCheckSerializer(CheckSerializer):
    answer = serializers.SerializerMethodField()
    recordings = serializers.SerializerMethodField()

    @extend_schema_field(CheckAnswerSerializer)
    def get_answer(self, heart_check: Check) -> dict[str, Any]:
        return answer_for(heart_check).as_dict()

    @extend_schema_field(RecordingSerializer(many=True))
    def get_recordings(self, heart_check: Check) -> Any:
        recordings = heart_check.recordings.select_related("analysis").order_by("created_at")
        return RecordingSerializer(recordings, many=True, context={"is_holder": True}).data


class ChecksView(generics.ListAPIView[Check]):
    """List your checks, newest first."""

    queryset = Check.objects.none()
    serializer_class = ListedCheckSerializer
    filterset_class = CheckFilter

    def get_queryset(self) -> QuerySet[Check]:
        own = Check.objects.filter(person__in=access.own_people(self.request))
        return own.select_related("person").order_by("-created_at")


@extend_schema(parameters=[ACCESS_KEY])
class CheckView(HolderView):
    @extend_schema(responses=AnsweredCheckSerializer)
    def get(self, request: Request, check_id: UUID) -> Response:
        """Fetch a check, with its one answer in words and its recordings."""
        return Response(AnsweredCheckSerializer(held_check(request, check_id)).data)

    @extend_schema(request=CheckChangeSerializer, responses=AnsweredCheckSerializer)
    def patch(self, request: Request, check_id: UUID) -> Response:
        """Give the age group and symptoms. They can change the next step."""
        heart_check = held_check(request, check_id)
        form = CheckChangeSerializer(data=request.data, partial=True)
        form.is_valid(raise_exception=True)
        known = {"age_group": heart_check.age_group, "symptoms": heart_check.symptoms}
        update_check(heart_check=heart_check, **known | form.validated_data)
        return Response(AnsweredCheckSerializer(heart_check).data)

    @extend_schema(responses={204: None})
    def delete(self, request: Request, check_id: UUID) -> Response:
        """Erase a check, with all its recordings."""
        erase_check(heart_check=held_check(request, check_id), actor=account_of(request))
        return Response(status=204)


class ReportView(HolderView):
    @extend_schema(parameters=[ACCESS_KEY], responses={(200, "application/pdf"): bytes})
    def get(self, request: Request, check_id: UUID) -> HttpResponse:
        """Fetch the PDF for a doctor."""
        return report_response(request, held_check(request, check_id))


class FhirView(HolderView):
    @extend_schema(parameters=[ACCESS_KEY], responses={(200, "application/fhir+json"): dict})
    def get(self, request: Request, check_id: UUID) -> HttpResponse:
        """Fetch a check as a FHIR R4 bundle, led by its `DiagnosticReport`."""
        bundle = bundle_for(held_check(request, check_id))
        return JsonResponse(bundle, content_type="application/fhir+json")
