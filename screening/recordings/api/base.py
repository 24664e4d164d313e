"""Routes that anyone may call, and that answer only whoever holds the recording or the check."""

from uuid import UUID

from django.http import Http404
from drf_spectacular.utils import OpenApiParameter
from rest_framework.exceptions import AuthenticationFailed, PermissionDenied
from rest_framework.permissions import AllowAny
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from screening.core.keys import hash_key
from screening.recordings import access
from screening.recordings.models import Check

ACCESS_KEY = OpenApiParameter(
    "X-Access-Key",
    location=OpenApiParameter.HEADER,
    description="The key that an upload returned. Not needed with the owner's token or session.",
)


def held_check(request: Request, check_id: UUID) -> Check:
    """With no account, the key of any of its recordings holds a check."""
    if key := request.headers.get("X-Access-Key"):
        keyed = Check.objects.filter(pk=check_id, recordings__access_key_hash=hash_key(key))
        if heart_check := keyed.select_related("person").first():
            return heart_check
    try:
        return access.own_check(request, check_id)
    except Http404:
        raise Http404 from None


class HolderView(APIView):
    permission_classes = [AllowAny]

    def handle_exception(self, error: Exception) -> Response:
        """Whoever has a dead token, or a session without its CSRF token, is a stranger too."""
        is_stranger = isinstance(error, AuthenticationFailed | PermissionDenied)
        return super().handle_exception(Http404() if is_stranger else error)
