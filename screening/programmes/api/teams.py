"""Programmes, their teams and their devices."""

from typing import Any
from uuid import UUID

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.generics import ListAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from screening.accounts.roles import has_role
from screening.api.pagination import OffsetPagination
from screening.programmes import access
from screening.programmes.api.base import TeamView
from screening.programmes.models import Member, NamedDevice, Programme
from screening.programmes.teams import devices, members, programmes


class ProgrammeSerializer(serializers.ModelSerializer):
    sites_needed = serializers.IntegerField(min_value=1, max_value=4, required=False)

    class Meta:
        model = Programme
        fields = ["id", "name", "contact", "sites_needed"]


class MemberSerializer(serializers.Serializer):
    id = serializers.UUIDField(read_only=True)
    email = serializers.EmailField(source="user.email", max_length=254)
    is_coordinator = serializers.BooleanField(default=False)
    is_clinician = serializers.BooleanField(source="user.is_clinician", read_only=True)


class NamedDeviceSerializer(serializers.ModelSerializer):
    class Meta:
        model = NamedDevice
        fields = ["id", "name", "kind", "is_retired"]
        read_only_fields = ["is_retired"]


class ProgrammesView(TeamView, ListAPIView):
    """List your programmes."""

    queryset = Programme.objects.none()
    serializer_class = ProgrammeSerializer
    pagination_class = OffsetPagination

    def get_queryset(self) -> QuerySet[Programme]:
        return access.listed_programmes(self.account).order_by("name")

    @extend_schema(responses={201: ProgrammeSerializer})
    def post(self, request: Request) -> Response:
        """Start a programme, as its coordinator. For clinicians and administrators."""
        if not has_role(self.account, *access.STARTING_ROLES):
            raise PermissionDenied
        started = programmes.start_programme(actor=self.account, **self.body(ProgrammeSerializer))
        return Response(ProgrammeSerializer(started).data, status=201)


class ProgrammeView(TeamView):
    serializer_class = ProgrammeSerializer

    def get(self, request: Request, programme_id: UUID) -> Response:
        """Read a programme's settings."""
        programme = access.listed_programme(self.account, programme_id)
        return Response(ProgrammeSerializer(programme).data)

    def patch(self, request: Request, programme_id: UUID) -> Response:
        """Change a programme's settings. For coordinators."""
        programme = self.coordinated_programme()
        details = self.body(ProgrammeSerializer)
        programmes.change_programme(programme=programme, actor=self.account, **details)
        return Response(ProgrammeSerializer(programme).data)

    def delete(self, request: Request, programme_id: UUID) -> Response:
        """Erase a programme with all its patients and recordings. For coordinators."""
        programmes.erase_programme(programme=self.coordinated_programme(), actor=self.account)
        return Response(status=204)


class MembersView(TeamView, ListAPIView):
    """List a programme's team."""

    queryset = Member.objects.none()
    serializer_class = MemberSerializer
    pagination_class = OffsetPagination

    def get_queryset(self) -> QuerySet[Member]:
        return members.team_of(access.listed_programme(self.account, self.kwargs["programme_id"]))

    @extend_schema(responses={201: MemberSerializer})
    def post(self, request: Request, programme_id: UUID) -> Response:
        """Add someone to the team, or change whether they coordinate. For coordinators."""
        programme, given = self.coordinated_programme(), self.body(MemberSerializer)
        member = members.add_member(
            programme=programme,
            email=given["user"]["email"],
            is_coordinator=given["is_coordinator"],
            actor=self.account,
        )
        return Response(MemberSerializer(member).data, status=201)


class MemberView(TeamView):
    serializer_class = MemberSerializer

    def delete(self, request: Request, member_id: UUID, **path: Any) -> Response:
        """Take someone off the team. For coordinators."""
        member = access.find(self.coordinated_programme().members.all(), member_id)
        members.remove_member(member=member, actor=self.account)
        return Response(status=204)


class DevicesView(TeamView, ListAPIView):
    """List a programme's devices."""

    queryset = NamedDevice.objects.none()
    serializer_class = NamedDeviceSerializer
    pagination_class = OffsetPagination

    def get_queryset(self) -> QuerySet[NamedDevice]:
        return access.listed_programme(self.account, self.kwargs["programme_id"]).devices.all()

    @extend_schema(responses={201: NamedDeviceSerializer})
    def post(self, request: Request, programme_id: UUID) -> Response:
        """Name a device, which becomes a source. For coordinators."""
        programme, given = self.coordinated_programme(), self.body(NamedDeviceSerializer)
        device = devices.add_device(programme=programme, actor=self.account, **given)
        return Response(NamedDeviceSerializer(device).data, status=201)


class DeviceView(TeamView):
    serializer_class = NamedDeviceSerializer

    def delete(self, request: Request, device_id: UUID, **path: Any) -> Response:
        """Retire a device. Its recordings and its model stay. For coordinators."""
        device = access.find(self.coordinated_programme().devices.all(), device_id)
        devices.retire_device(device=device, actor=self.account)
        return Response(status=204)
