from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils.deprecation import MiddlewareMixin

from screening.core.error_responses import is_api


class NoStoreMiddleware(MiddlewareMixin):
    """No cache may keep an answer of the API. One would not know that `X-Access-Key` is a key."""

    def process_response(
        self, request: HttpRequest, response: HttpResponseBase
    ) -> HttpResponseBase:
        if is_api(request):
            response.setdefault("Cache-Control", "private, no-store")
        return response
