from typing import Any, cast

from rest_framework.generics import GenericAPIView
from rest_framework.serializers import Serializer

from screening.accounts.models import Role, User
from screening.accounts.roles import HasRole


class StaffView(GenericAPIView):
    """For clinicians, unless a view lists other roles."""

    permission_classes = [HasRole]
    roles: tuple[Role, ...] = (Role.CLINICIAN,)
    filter_backends = ()

    @property
    def account(self) -> User:
        return cast(User, self.request.user)

    @property
    def default_response_headers(self) -> dict[str, str]:
        return super().default_response_headers | {"Cache-Control": "private, no-store"}


def valid(form: type[Serializer], data: Any) -> Any:
    serializer = form(data=data)
    serializer.is_valid(raise_exception=True)
    return serializer
