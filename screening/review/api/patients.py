"""A clinician's own patients."""

from uuid import UUID

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework.generics import ListAPIView
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from screening.api.pagination import OffsetPagination
from screening.recordings.models import Check, Person
from screening.recordings.uploading.receiving import spend_upload
from screening.review.api import inputs, outputs
from screening.review.api.base import StaffView, valid
from screening.review.patients import lookup, patient_uploads


class PatientsView(StaffView, ListAPIView):
    """List your patients, the most recently checked first."""

    queryset = Person.objects.none()
    serializer_class = outputs.PatientSerializer
    pagination_class = OffsetPagination

    def get_queryset(self) -> QuerySet[Person]:
        return lookup.patients_of(self.account)


class PatientChecksView(StaffView, ListAPIView):
    """List one patient's checks, newest first."""

    queryset = Check.objects.none()
    serializer_class = outputs.PatientCheckSerializer

    def get_queryset(self) -> QuerySet[Check]:
        own = lookup.patients_of(self.account)
        return lookup.checks_of(get_object_or_404(own, pk=self.kwargs["person_id"]))


class NewCheckView(StaffView):
    parser_classes = [MultiPartParser]
    max_body_bytes = patient_uploads.MAX_BODY_BYTES

    @extend_schema(
        request=inputs.NewPatientCheckSerializer, responses={201: outputs.PatientCheckSerializer}
    )
    def post(self, request: Request) -> Response:
        """Upload several sites of one patient, with your labels and their consent."""
        given = valid(inputs.NewPatientCheckSerializer, request.data).validated_data
        spend_upload(request)
        heart_check = patient_uploads.add_patient_check(clinician=self.account, fields=given)
        shown = lookup.checks_of(heart_check.person).get(pk=heart_check.pk)
        return Response(outputs.PatientCheckSerializer(shown).data, status=201)


class OpenCheckView(StaffView):
    @extend_schema(request=None, responses=outputs.CaseSerializer)
    def post(self, request: Request, check_id: UUID) -> Response:
        """Make a case of your patient's check, for you or a colleague to label."""
        heart_check = get_object_or_404(Check, pk=check_id, person__owner=self.account)
        case = lookup.open_for_labelling(heart_check=heart_check)
        return Response(outputs.CaseSerializer(case).data)
