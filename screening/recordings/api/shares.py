from typing import Any
from uuid import UUID

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from screening.recordings.api.base import ACCESS_KEY, HolderView, held_check
from screening.recordings.models import ShareLink
from screening.recordings.results import sharing


class ShareLinkSerializer(serializers.ModelSerializer[ShareLink]):
    url = serializers.SerializerMethodField()
    days = serializers.IntegerField(
        min_value=1, max_value=sharing.LONGEST_DAYS, required=False, write_only=True
    )

    class Meta:
        model = ShareLink
        fields = ["id", "url", "days", "created_at", "expires_at"]
        read_only_fields = ["created_at", "expires_at"]

    def get_url(self, link: ShareLink) -> str:
        return sharing.share_url(link)


@extend_schema(parameters=[ACCESS_KEY])
class SharesView(HolderView, generics.ListAPIView[ShareLink]):
    """List the links to a check that still work."""

    queryset = ShareLink.objects.none()
    serializer_class = ShareLinkSerializer

    def get_queryset(self) -> Any:
        heart_check = held_check(self.request, self.kwargs["check_id"])
        return heart_check.share_links.open().order_by("-created_at")

    @extend_schema(responses={201: ShareLinkSerializer})
    def post(self, request: Request, check_id: UUID) -> Response:
        """Make a link that lets someone see and hear a check. It lasts 7 days by default."""
        heart_check = held_check(request, check_id)
        form = ShareLinkSerializer(data=request.data)
        form.is_valid(raise_exception=True)
        link = sharing.share_check(heart_check=heart_check, **form.validated_data)
        return Response(ShareLinkSerializer(link).data, status=201)


class ShareView(HolderView):
    @extend_schema(parameters=[ACCESS_KEY], responses={204: None})
    def delete(self, request: Request, check_id: UUID, link_id: UUID) -> Response:
        """Revoke a link."""
        links = held_check(request, check_id).share_links.all()
        sharing.revoke_share(link=get_object_or_404(links, pk=link_id))
        return Response(status=204)
