from django.urls import path

from screening.curation.views import jobs, models, overview, recordings, sources

app_name = "curation"
urlpatterns = [
    path("", overview.home, name="home"),
    path("quality/", overview.quality, name="quality"),
    path("monitoring/", overview.monitor, name="monitoring"),
    path("recordings/", recordings.browse, name="browse"),
    path("recordings/<uuid:recording_id>/", recordings.recording, name="recording"),
    path("recordings/<uuid:recording_id>/features/", recordings.features, name="features"),
    path("transfer/", jobs.transfer, name="transfer"),
    path("methods/", jobs.methods, name="methods"),
    path("start/<slug:kind>/", jobs.start, name="start"),
    path("jobs/<uuid:job_id>/", jobs.job, name="job"),
    path("jobs/<uuid:job_id>/<str:name>", jobs.job_file, name="job_file"),
    path("sources/<int:source_id>/", sources.source, name="source"),
    path("models/", models.versions, name="models"),
    path("models/<int:version_id>/", models.version, name="version"),
    path("models/<int:version_id>/<slug:name>.png", models.picture, name="picture"),
]
