"""Taking an upload off the wire: its size, the uploader's rate, and where its bytes go."""

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.files.uploadhandler import TemporaryFileUploadHandler
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from processing.audio import MAX_BYTES, AudioError, Problem
from screening.accounts import limits
from screening.accounts.roles import account_of
from screening.core.error_responses import refuse
from screening.core.refusal import Refusal

# Room for the form's other fields and the multipart framing.
FORM_OVERHEAD_BYTES = 2**16
CHUNK_BYTES = 2**16
SPOOL = "lubdub.chunked_body"


def refusal_for(error: AudioError) -> Refusal:
    status = 413 if error.code == Problem.TOO_LARGE else 400
    return Refusal(error.code.value, _(str(error)), status=status)


def spend_upload(request: HttpRequest) -> None:
    rate = settings.USER_UPLOAD_RATE if account_of(request) else settings.ANON_UPLOAD_RATE
    limits.spend(scope="upload", who=limits.caller(request), rate=rate)


def uploaded_path(upload: Any) -> Path:
    return Path(upload.temporary_file_path())


class DiskUploadHandler(TemporaryFileUploadHandler):
    """Every upload goes to disk, where the decoder can seek, under a name of our own."""

    def new_file(self, field_name: str, file_name: str, *arguments: Any, **options: Any) -> None:
        super().new_file(field_name, "upload", *arguments, **options)
        self.file.name = file_name


class RefuseOversizeMiddleware:
    """Answers 413 from the declared length, before any of the body is stored.

    A view that takes more than one recording's worth sets its own `max_body_bytes`.
    """

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        try:
            return self.get_response(request)
        finally:
            if spool := request.META.pop(SPOOL, None):
                spool.close()

    def process_view(self, request: HttpRequest, view: Any, *rest: Any) -> HttpResponse | None:
        own_limit = getattr(getattr(view, "view_class", view), "max_body_bytes", None)
        limit = (own_limit or MAX_BYTES) + FORM_OVERHEAD_BYTES
        if "Transfer-Encoding" in request.headers and not request.META.get("CONTENT_LENGTH"):
            try:
                _measure_chunked(request, limit)
            except Refusal as unread:
                return refuse(request, unread)
        declared = str(request.META.get("CONTENT_LENGTH", ""))
        if not declared.isdecimal() or int(declared) <= limit:
            return None
        refusal = refusal_for(AudioError(Problem.TOO_LARGE))
        if own_limit:
            message = _("This file is too large. The limit is %d MB.") % (own_limit // 2**20)
            refusal = Refusal(refusal.code, message, status=413)
        return refuse(request, refusal)


def _measure_chunked(request: HttpRequest, limit: int) -> None:
    """Django takes a body of no declared length for an empty one, so it is read and counted here.

    Nobody has been authenticated yet, so this never stores more than one recording's worth.
    """
    most = min(limit, MAX_BYTES + FORM_OVERHEAD_BYTES)
    no_length = Refusal("length_required", _("Send this with a Content-Length."), status=411)
    if not request.META.get("wsgi.input_terminated"):
        raise no_length
    source = request._stream = request.META["wsgi.input"]  # type: ignore[attr-defined]
    spool = request.META[SPOOL] = tempfile.SpooledTemporaryFile(  # noqa: SIM115
        CHUNK_BYTES, dir=str(settings.FILE_UPLOAD_TEMP_DIR)
    )
    while spool.tell() <= most:
        try:
            chunk = source.read(CHUNK_BYTES)
        except Exception as error:
            # Each server has its own errors for a body that is cut off or badly framed.
            raise Refusal("bad_request", _("This request could not be read.")) from error
        if not chunk:
            request._stream = spool  # type: ignore[attr-defined, assignment]
            break
        spool.write(chunk)
    if most < spool.tell() <= limit:
        raise no_length
    request.META["CONTENT_LENGTH"] = str(spool.tell())
    spool.seek(0)
