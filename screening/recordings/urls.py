from django.urls import path

from screening.recordings import views

app_name = "recordings"
urlpatterns = [
    path("", views.upload, name="home"),
    path("examples/<slug:name>/", views.example, name="example"),
    path("recordings/<uuid:recording_id>/", views.result, name="result"),
]
