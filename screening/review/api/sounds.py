"""Hearing and seeing a recording. Neither shows the model's answer, so blind readers may too."""

from uuid import UUID

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request

from processing.plots import SOUND_PLOTS
from screening.accounts import audit
from screening.recordings.analysis.decoded_audio import load_sound
from screening.recordings.api.serializers import AudioOptionsSerializer
from screening.recordings.models import Recording
from screening.recordings.results.playback import audio_response
from screening.review.api.base import StaffView, valid
from screening.review.queue.access import visible_to


class AudioView(StaffView):
    @extend_schema(parameters=[AudioOptionsSerializer], responses={(200, "audio/wav"): bytes})
    def get(self, request: Request, recording_id: UUID) -> HttpResponse:
        """Hear a recording. The audit log notes it."""
        recording = get_object_or_404(
            visible_to(self.account, Recording.objects.all()), pk=recording_id
        )
        options = valid(AudioOptionsSerializer, request.query_params).validated_data
        response = audio_response(request, recording, **options)
        audit.record(action="recording.listen", actor=self.account, target=recording)
        return response


class PlotView(StaffView):
    @extend_schema(
        parameters=[OpenApiParameter("plot", location="path", enum=list(SOUND_PLOTS))],
        responses={(200, "image/png"): bytes},
    )
    def get(self, request: Request, recording_id: UUID, plot: str) -> HttpResponse:
        """Draw a picture of a recording."""
        decoded = visible_to(self.account, Recording.objects.exclude(decoded=""))
        recording = get_object_or_404(decoded, pk=recording_id)
        if plot not in SOUND_PLOTS:
            raise Http404
        audit.record(action="recording.plot", actor=self.account, target=recording)
        return HttpResponse(SOUND_PLOTS[plot](load_sound(recording)), "image/png")
