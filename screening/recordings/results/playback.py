"""Serving audio. The caller has checked access."""

import re
import time

from django.http import Http404, HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from processing.playback import playback_wav
from screening.core.refusal import Refusal
from screening.recordings.analysis.decoded_audio import load_sound
from screening.recordings.models import Recording

# A client may ask straight after uploading, and the worker is usually done well within this.
WORKER_WAIT_S = 3.0
BYTE_RANGE = re.compile(r"bytes=(\d{0,18})-(\d{0,18})", re.ASCII | re.IGNORECASE)


def audio_response(
    request: HttpRequest,
    recording: Recording,
    *,
    cleaned: bool = False,
    small_speaker: bool = False,
) -> HttpResponse:
    sound = load_sound(_once_decoded(recording))
    body = playback_wav(sound, cleaned=cleaned, small_speaker=small_speaker)
    return ranged_response(request, body, "audio/wav")


def ranged_response(request: HttpRequest, body: bytes, content_type: str) -> HttpResponse:
    """Safari plays nothing without this. A range that we do not understand gets the whole body."""
    headers = {"Accept-Ranges": "bytes", "Cache-Control": "private, no-store"}
    wanted = _wanted_bytes(request.headers.get("Range", ""), len(body))
    if wanted is None:
        return HttpResponse(body, content_type, headers=headers)
    if not wanted:
        return HttpResponse(status=416, headers=headers | {"Content-Range": f"bytes */{len(body)}"})
    headers["Content-Range"] = f"bytes {wanted[0]}-{wanted[-1]}/{len(body)}"
    return HttpResponse(body[wanted.start : wanted.stop], content_type, status=206, headers=headers)


def _wanted_bytes(header: str, size: int) -> range | None:
    match = BYTE_RANGE.fullmatch(header.strip())
    if match is None or not any(match.groups()):
        return None
    first, last = match.groups()
    if not first:
        return range(max(size - int(last), 0), size)
    if last and int(last) < int(first):
        return None
    return range(int(first), min(int(last) + 1, size) if last else size)


def _once_decoded(recording: Recording) -> Recording:
    deadline = time.monotonic() + WORKER_WAIT_S
    while not recording.decoded:
        if not recording.is_pending:
            raise Refusal(recording.error_code, recording.error, status=409)
        if time.monotonic() > deadline:
            message = _("This recording is still waiting to be analysed.")
            raise Refusal("not_ready", message, status=409, retry_after_s=2)
        time.sleep(0.1)
        try:
            recording.refresh_from_db()
        except Recording.DoesNotExist:
            raise Http404 from None
    return recording
