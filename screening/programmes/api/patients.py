"""A programme's patients, one at a time."""

from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.generics import ListAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from screening.api.pagination import OffsetPagination
from screening.programmes import access, downloads
from screening.programmes.api.base import TeamView
from screening.programmes.choices import Stage
from screening.programmes.models import Patient
from screening.programmes.rosters import listing, patients, privacy
from screening.programmes.rosters.consents import TO_SCREENING, TO_TRAINING, record_consent

MOST_FOUND = 20


class RosterLineSerializer(serializers.ModelSerializer):
    check_id = serializers.UUIDField(source="heart_check_id", allow_null=True)
    step = serializers.CharField(source="step.code", default="")
    next_step = serializers.CharField(source="step.headline", default="")

    class Meta:
        model = Patient
        fields = [
            *("id", *patients.DETAILS, "consent", "consent_to_training", "stage"),
            *("check_id", "outcome", "step", "next_step", "test_result"),
        ]


class PatientDetailsSerializer(serializers.ModelSerializer):
    is_different = serializers.BooleanField(
        required=False, help_text="A reference that nearly matches is someone else's."
    )

    class Meta:
        model = Patient
        fields = [*patients.DETAILS, "is_different"]


class NewPatientSerializer(PatientDetailsSerializer):
    id = serializers.UUIDField(required=False, help_text="Random. It makes a retry safe.")
    number_if_taken = serializers.BooleanField(
        required=False, help_text="Add “(2)” to a reference in use, instead of refusing it."
    )

    class Meta(PatientDetailsSerializer.Meta):
        fields = ["id", *PatientDetailsSerializer.Meta.fields, "number_if_taken"]


class RosterFilterSerializer(serializers.Serializer):
    stage = serializers.ChoiceField([listing.TO_DO, *Stage.values], required=False)
    group = serializers.CharField(required=False, max_length=60)


class RosterSearchSerializer(serializers.Serializer):
    search = serializers.CharField(max_length=100)


class PatientConsentSerializer(serializers.Serializer):
    to_screening = serializers.BooleanField(help_text=TO_SCREENING)
    to_training = serializers.BooleanField(default=False, help_text=TO_TRAINING)
    id = serializers.UUIDField(required=False, help_text="Random. It makes a retry safe.")
    recorded_at = serializers.DateTimeField(required=False, help_text="If it is sent late.")


class PatientsView(TeamView, ListAPIView):
    """List a roster, with each patient's result and stage."""

    queryset = Patient.objects.none()
    serializer_class = RosterLineSerializer
    pagination_class = OffsetPagination

    def get_queryset(self) -> QuerySet[Patient]:
        return listing.listed(self.programme(), **self.query(RosterFilterSerializer))

    @extend_schema(parameters=[RosterFilterSerializer])
    def get(self, request: Request, *arguments: Any, **path: Any) -> Response:
        """List a roster, with each patient's result and stage."""
        return self.list(request)

    @extend_schema(request=NewPatientSerializer, responses={201: RosterLineSerializer})
    def post(self, request: Request, **path: Any) -> Response:
        """Add a patient. A reference that nearly matches another gets 409."""
        programme, given = self.programme(), self.body(NewPatientSerializer)
        patient = patients.add_patient(programme=programme, actor=self.account, **given)
        return Response(RosterLineSerializer(patient).data, status=201)


class SearchView(TeamView):
    pagination_class = None

    @extend_schema(request=RosterSearchSerializer, responses=RosterLineSerializer(many=True))
    def post(self, request: Request, **path: Any) -> Response:
        """Find patients by name or reference. It is a POST, to keep names out of logs."""
        found = listing.listed(self.programme(), **self.body(RosterSearchSerializer))
        return Response(RosterLineSerializer(found[:MOST_FOUND], many=True).data)


class PatientView(TeamView):
    serializer_class = RosterLineSerializer

    def get(self, request: Request, **path: Any) -> Response:
        """Read one line of a roster."""
        return Response(RosterLineSerializer(self.patient()).data)

    @extend_schema(request=PatientDetailsSerializer)
    def patch(self, request: Request, **path: Any) -> Response:
        """Correct a patient's details."""
        patient, given = self.patient(), self.body(PatientDetailsSerializer)
        patients.change_patient(patient=patient, actor=self.account, **given)
        return Response(RosterLineSerializer(patient).data)

    def delete(self, request: Request, **path: Any) -> Response:
        """Erase a patient with their recordings and referrals. For coordinators."""
        patient = self.patient()
        access.require_coordinator(self.account, patient.programme)
        privacy.erase_patient(patient=patient, actor=self.account)
        return Response(status=204)


class ConsentView(TeamView):
    @extend_schema(request=PatientConsentSerializer, responses=RosterLineSerializer)
    def post(self, request: Request, **path: Any) -> Response:
        """Record a patient's consent, or its refusal or withdrawal."""
        patient, given = self.patient(), self.body(PatientConsentSerializer)
        record_consent(patient=patient, actor=self.account, **given)
        return Response(RosterLineSerializer(patient).data)


class PatientDataView(TeamView):
    @extend_schema(request=None, responses={(200, "application/zip"): OpenApiTypes.BINARY})
    def post(self, request: Request, **path: Any) -> FileResponse:
        """Download all that is held of a patient. For coordinators."""
        patient = self.patient()
        access.require_coordinator(self.account, patient.programme)
        return downloads.patient_file(patient, self.account)
