from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.middleware.gzip import GZipMiddleware

TEXT_TYPES = ("text/", "image/svg", "application/javascript")


class CompressTextMiddleware(GZipMiddleware):
    """Pages, styles and scripts. Audio must stay as it is, or its byte ranges would be wrong."""

    def process_request(self, request: HttpRequest) -> None:
        # Compressing marks an ETag as weak, and whitenoise knows only its own strong one.
        if tags := request.META.get("HTTP_IF_NONE_MATCH"):
            request.META["HTTP_IF_NONE_MATCH"] = tags.removeprefix("W/")

    def process_response(
        self, request: HttpRequest, response: HttpResponseBase
    ) -> HttpResponseBase:
        if response.status_code == 200 and response.get("Content-Type", "").startswith(TEXT_TYPES):
            return super().process_response(request, response)
        return response
