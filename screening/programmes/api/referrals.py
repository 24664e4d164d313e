"""Referrals for an echocardiogram or an ECG."""

from typing import Any
from uuid import UUID

from django.db.models import Prefetch, QuerySet
from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.generics import ListAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from screening.programmes import access, downloads
from screening.programmes.api.base import TeamView
from screening.programmes.choices import ReferralState, Test
from screening.programmes.models import CareReferral, Patient, ReferralEvent
from screening.programmes.referrals import history, recall


class ReferralEventSerializer(serializers.ModelSerializer):
    actor = serializers.CharField(source="actor_name", read_only=True)

    class Meta:
        model = ReferralEvent
        fields = ["kind", "on", "test", "result", "note", "actor", "recorded_at"]
        read_only_fields = ["recorded_at"]
        extra_kwargs = {"on": {"required": False}}


class CareReferralSerializer(serializers.ModelSerializer):
    programme = serializers.UUIDField(source="patient.programme_id")
    reference = serializers.CharField(source="patient.reference")
    check_id = serializers.UUIDField(source="heart_check_id", allow_null=True)
    is_overdue = serializers.BooleanField()
    history = ReferralEventSerializer(source="events", many=True)

    class Meta:
        model = CareReferral
        fields = [
            *("id", "programme", "patient", "reference", "check_id", "test", "destination"),
            *("state", "referred_on", "booked_for", "seen_on", "due_on", "is_overdue"),
            *("echo_result", "ecg_result", "is_concluded", "history"),
        ]


class NewReferralSerializer(serializers.Serializer):
    patient = serializers.UUIDField()
    test = serializers.ChoiceField(Test.choices, default=Test.ECHO)
    destination = serializers.CharField(max_length=200, required=False, allow_blank=True)
    note = serializers.CharField(max_length=500, required=False, allow_blank=True)
    on = serializers.DateField(required=False)


class ReferralFilterSerializer(serializers.Serializer):
    programme = serializers.UUIDField(required=False, source="patient__programme")
    patient = serializers.UUIDField(required=False)
    state = serializers.ChoiceField(ReferralState.choices, required=False)
    overdue = serializers.BooleanField(default=False, help_text="The recall list.")


class ReferralsBase(TeamView):
    queryset = CareReferral.objects.none()
    serializer_class = CareReferralSerializer

    def referrals(self) -> QuerySet[CareReferral]:
        events = Prefetch("events", ReferralEvent.objects.select_related("actor"))
        return access.referrals_of(self.account).prefetch_related(events)

    def shown(self, referral_id: UUID, status: int = 200) -> Response:
        referral = access.find(self.referrals(), referral_id)
        return Response(CareReferralSerializer(referral).data, status=status)


class ReferralsView(ReferralsBase, ListAPIView):
    def get_queryset(self) -> QuerySet[CareReferral]:
        wanted, referrals = self.query(ReferralFilterSerializer), self.referrals()
        if wanted.pop("overdue"):
            referrals = recall.overdue(referrals)
        return referrals.filter(**wanted).order_by("-created_at")

    @extend_schema(parameters=[ReferralFilterSerializer])
    def get(self, request: Request, *arguments: Any, **path: Any) -> Response:
        """List your programmes' referrals, newest first."""
        return self.list(request)

    @extend_schema(request=NewReferralSerializer, responses={201: CareReferralSerializer})
    def post(self, request: Request) -> Response:
        """Refer a patient."""
        given = self.body(NewReferralSerializer)
        own = Patient.objects.filter(programme__in=access.programmes_of(self.account))
        patient = access.find(own, given.pop("patient"))
        return self.shown(
            history.refer_patient(patient=patient, actor=self.account, **given).pk, 201
        )


class ReferralView(ReferralsBase):
    def get(self, request: Request, referral_id: UUID) -> Response:
        """Read a referral, with its history."""
        return self.shown(referral_id)


class EventsView(ReferralsBase):
    @extend_schema(request=ReferralEventSerializer, responses={201: CareReferralSerializer})
    def post(self, request: Request, referral_id: UUID) -> Response:
        """Add to a referral's history. A result takes a clinician or a coordinator."""
        referral = access.own_referral(self.account, referral_id)
        given = self.body(ReferralEventSerializer)
        history.add_event(referral=referral, actor=self.account, **given)
        return self.shown(referral_id, 201)


class LetterView(TeamView):
    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    def get(self, request: Request, referral_id: UUID) -> HttpResponse:
        """Download a referral's letter."""
        return downloads.letter_file(access.own_referral(self.account, referral_id), self.account)
