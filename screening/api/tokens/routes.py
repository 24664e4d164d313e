"""Tokens, through the API."""

from typing import Any, cast

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.exceptions import PermissionDenied
from rest_framework.request import Request
from rest_framework.response import Response

from screening.accounts.models import User
from screening.api.models import Token
from screening.api.tokens.issuing import issue_token, revoke_token

MAX_LIFETIME_DAYS = 3650


class TokenSerializer(serializers.ModelSerializer[Token]):
    lifetime_days = serializers.IntegerField(
        min_value=1, max_value=MAX_LIFETIME_DAYS, required=False, write_only=True
    )

    class Meta:
        model = Token
        fields = ["id", "name", "lifetime_days", "created_at", "expires_at", "last_used_at"]
        read_only_fields = ["created_at", "expires_at", "last_used_at"]


class NewTokenSerializer(TokenSerializer):
    key = serializers.CharField(read_only=True, help_text="Shown only this once.")

    class Meta(TokenSerializer.Meta):
        fields = [*TokenSerializer.Meta.fields, "key"]


class OwnTokens(generics.GenericAPIView[Token]):
    queryset = Token.objects.none()
    serializer_class = TokenSerializer
    lookup_url_kwarg = "token_id"

    def get_queryset(self) -> QuerySet[Token]:
        return Token.objects.working().filter(user=self.request.user.pk).order_by("-created_at")


class TokensView(OwnTokens, generics.ListAPIView[Token]):
    """List your tokens that still work."""

    @extend_schema(responses={201: NewTokenSerializer})
    def post(self, request: Request) -> Response:
        """Make a token. This needs a session, so that a stolen token cannot outlive revoking."""
        if request.auth is not None:
            raise PermissionDenied(_("A token cannot make another. Sign in to make one."))
        form = TokenSerializer(data=request.data)
        form.is_valid(raise_exception=True)
        token, key = issue_token(user=cast(User, request.user), **form.validated_data)
        return Response({**TokenSerializer(token).data, "key": key}, status=201)


class TokenView(OwnTokens, generics.DestroyAPIView[Token]):
    """Revoke one of your tokens."""

    def perform_destroy(self, instance: Any) -> None:
        revoke_token(token=instance, actor=instance.user)
