"""The queue, and what a reader does with a case."""

from uuid import UUID

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework.generics import ListAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from screening.accounts.models import Role
from screening.api.pagination import OffsetPagination
from screening.review.api import inputs, outputs
from screening.review.api.base import StaffView, valid
from screening.review.labels import readings
from screening.review.models import Case, Reading
from screening.review.queue import consultations, leases, listing
from screening.review.queue.access import visible_to
from screening.review.queue.case_detail import case_detail


@extend_schema(parameters=[inputs.SelectionSerializer])
class CasesView(StaffView, ListAPIView):
    """List the waiting cases."""

    roles = (Role.CLINICIAN, Role.ADMINISTRATOR)
    queryset = Case.objects.none()
    serializer_class = outputs.CaseSerializer
    pagination_class = OffsetPagination

    def get_queryset(self) -> QuerySet[Case]:
        selection = valid(inputs.SelectionSerializer, self.request.query_params).selection
        return selection.apply(listing.waiting(self.account))


class CountsView(StaffView):
    roles = (Role.CLINICIAN, Role.ADMINISTRATOR)
    serializer_class = outputs.QueueCountsSerializer

    def get(self, request: Request) -> Response:
        """Count the waiting cases."""
        return Response(self.get_serializer(listing.counts(self.account)).data)


class CaseView(StaffView):
    serializer_class = outputs.CaseDetailSerializer

    @property
    def case(self) -> Case:
        return get_object_or_404(
            visible_to(self.account, Case.objects.all()), pk=self.kwargs["case_id"]
        )

    def shown(self, case: Case, status: int = 200) -> Response:
        return Response(self.get_serializer(case_detail(case, self.account)).data, status=status)


class NextView(CaseView):
    @extend_schema(
        request=inputs.NextCaseSerializer, responses={200: outputs.CaseDetailSerializer, 204: None}
    )
    def post(self, request: Request) -> Response:
        """Lease the next case. With none left for you, the answer is 204."""
        form = valid(inputs.NextCaseSerializer, request.data)
        besides = form.validated_data["besides"]
        case = leases.take_next(reader=self.account, selection=form.selection, besides=besides)
        return self.shown(case) if case else Response(status=204)


class CaseDetailView(CaseView):
    def get(self, request: Request, case_id: UUID) -> Response:
        """Fetch a case, without leasing it."""
        return self.shown(self.case)


class LeaseView(CaseView):
    @extend_schema(request=inputs.TurnSerializer, responses=outputs.CaseSerializer)
    def post(self, request: Request, case_id: UUID) -> Response:
        """Lease a case, or extend your lease."""
        case, form = self.case, valid(inputs.TurnSerializer, request.data)
        leases.take(case=case, reader=self.account, **form.validated_data)
        return Response(outputs.CaseSerializer(case).data)

    def delete(self, request: Request, case_id: UUID) -> Response:
        """Hand a case back."""
        leases.release(case=self.case, reader=self.account)
        return Response(status=204)


class SkipView(CaseView):
    @extend_schema(request=None, responses={204: None})
    def post(self, request: Request, case_id: UUID) -> Response:
        """Hand a case back, and do not be offered it for 12 hours."""
        leases.skip(case=self.case, reader=self.account)
        return Response(status=204)


class ConsultView(CaseView):
    @extend_schema(request=inputs.ConsultationSerializer, responses={204: None})
    def post(self, request: Request, case_id: UUID) -> Response:
        """Ask a colleague. The case waits in the queue with your note until one has answered."""
        case, form = self.case, valid(inputs.ConsultationSerializer, request.data)
        consultations.consult(case=case, reader=self.account, **form.validated_data)
        return Response(status=204)


class AnswerView(CaseView):
    @extend_schema(request=inputs.AnswerSerializer, responses={201: outputs.CaseDetailSerializer})
    def post(self, request: Request, case_id: UUID) -> Response:
        """Answer a case, or change your answer. Without `step`, it follows the findings."""
        case, form = self.case, valid(inputs.AnswerSerializer, request.data)
        readings.answer(case=case, reader=self.account, **form.validated_data)
        return self.shown(case, status=201)


class UndoView(CaseView):
    @extend_schema(request=None)
    def post(self, request: Request, case_id: UUID) -> Response:
        """Withdraw your latest answer, within 30 minutes of giving it."""
        readings.undo(case=self.case, reader=self.account)
        return self.shown(self.case)


class ReadingsView(StaffView, ListAPIView):
    """List your own answers, newest first."""

    queryset = Reading.objects.none()
    serializer_class = outputs.OwnReadingSerializer

    def get_queryset(self) -> QuerySet[Reading]:
        return readings.history_of(self.account)
