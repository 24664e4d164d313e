from django.urls import include, path

app_name = "api"
urlpatterns = [
    path("", include("screening.recordings.api.urls")),
    path("review/", include("screening.review.api.urls")),
    path("curation/", include("screening.curation.api.urls")),
]
