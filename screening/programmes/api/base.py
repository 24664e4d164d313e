from typing import Any

from django.core.exceptions import PermissionDenied
from rest_framework.request import Request
from rest_framework.serializers import Serializer

from screening.accounts.roles import Role
from screening.programmes import access
from screening.programmes.models import Patient, Programme
from screening.review.api.base import StaffView, valid


class TeamView(StaffView):
    """For a programme's own team. A view starts by finding what its path names."""

    roles: tuple[Role, ...] = access.TEAM_ROLES

    def check_permissions(self, request: Request) -> None:
        """A shared tablet says whose work it is sending, since a colleague may have signed in."""
        super().check_permissions(request)
        if request.headers.get("X-Account") not in (None, str(self.account.pk)):
            raise PermissionDenied

    def programme(self) -> Programme:
        return access.own_programme(self.account, self.kwargs["programme_id"])

    def coordinated_programme(self) -> Programme:
        return access.coordinated_programme(self.account, self.kwargs["programme_id"])

    def patient(self) -> Patient:
        return access.find(self.programme().patients.all(), self.kwargs["patient_id"])

    def body(self, form: type[Serializer]) -> dict[str, Any]:
        given = form(data=self.request.data, partial=self.request.method == "PATCH")
        given.is_valid(raise_exception=True)
        return dict(given.validated_data)

    def query(self, form: type[Serializer]) -> dict[str, Any]:
        return dict(valid(form, self.request.query_params).validated_data)
