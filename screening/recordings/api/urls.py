from django.urls import path

from screening.recordings.api import views

urlpatterns = [
    path("recordings/", views.RecordingsView.as_view(), name="recordings"),
    path("recordings/<uuid:recording_id>/", views.RecordingView.as_view(), name="recording"),
    path("recordings/<uuid:recording_id>/audio/", views.AudioView.as_view(), name="audio"),
]
