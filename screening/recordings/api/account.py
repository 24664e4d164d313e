from typing import cast

from django.http import FileResponse
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from screening.accounts import limits
from screening.accounts.models import Role, User
from screening.core.refusal import Refusal
from screening.recordings.privacy.erasure import erase_account
from screening.recordings.views.my_checks import takeout_response

# As few as signing in allows, or a stolen token could be used to guess the password.
PASSWORD_RATE = "5/hour"


class AccountSerializer(serializers.Serializer):
    email = serializers.EmailField()
    roles = serializers.ListField(child=serializers.ChoiceField(Role.choices))
    date_joined = serializers.DateTimeField()


class AccountDeletionSerializer(serializers.Serializer):
    password = serializers.CharField(trim_whitespace=False, max_length=4096)


class AccountView(APIView):
    @extend_schema(responses=AccountSerializer)
    def get(self, request: Request) -> Response:
        """Fetch your account."""
        return Response(AccountSerializer(request.user).data)


class DataView(APIView):
    @extend_schema(request=None, responses={(200, "application/zip"): bytes})
    def post(self, request: Request) -> FileResponse:
        """Download all your data, audio included, as a zip."""
        return takeout_response(request)


class DeletionView(APIView):
    @extend_schema(request=AccountDeletionSerializer, responses={204: None})
    def post(self, request: Request) -> Response:
        """Delete your account and all its checks. It takes your password, not a token alone."""
        user, form = cast(User, request.user), AccountDeletionSerializer(data=request.data)
        form.is_valid(raise_exception=True)
        limits.spend(scope="password", who=limits.caller(request), rate=PASSWORD_RATE)
        if not user.check_password(form.validated_data["password"]):
            raise Refusal("wrong_password", _("That is not this account's password."))
        erase_account(user=user)
        return Response(status=204)
