from django.urls import path

from screening.curation.api import jobs, models, recordings, sources, summaries

app_name = "curation"
urlpatterns = [
    path("balance/", summaries.BalanceView.as_view(), name="balance"),
    path("monitoring/", summaries.MonitoringView.as_view(), name="monitoring"),
    path("recordings/", recordings.ListView.as_view(), name="recordings"),
    path("recordings/actions/", recordings.ActionView.as_view(), name="actions"),
    path("recordings/<uuid:recording_id>/", recordings.DetailView.as_view(), name="recording"),
    path(
        "recordings/<uuid:recording_id>/features/",
        recordings.FeaturesView.as_view(),
        name="features",
    ),
    path("imports/", jobs.ImportView.as_view(), name="imports"),
    path("exports/", jobs.ExportView.as_view(), name="exports"),
    path("inspections/", jobs.InspectionView.as_view(), name="inspections"),
    path("retrainings/", jobs.RetrainingView.as_view(), name="retrainings"),
    path("comparisons/", jobs.ComparisonView.as_view(), name="comparisons"),
    path("jobs/", jobs.ListView.as_view(), name="jobs"),
    path("jobs/<uuid:job_id>/", jobs.DetailView.as_view(), name="job"),
    path("jobs/<uuid:job_id>/confirm/", jobs.ConfirmView.as_view(), name="confirm"),
    path("jobs/<uuid:job_id>/cancel/", jobs.CancelView.as_view(), name="cancel"),
    path("jobs/<uuid:job_id>/files/<str:name>", jobs.FileView.as_view(), name="job_file"),
    path("models/", models.ListView.as_view(), name="models"),
    path("models/<int:version_id>/", models.DetailView.as_view(), name="version"),
    path("models/<int:version_id>/steps/", models.StepView.as_view(), name="steps"),
    path("sources/", sources.ListView.as_view(), name="sources"),
    path("sources/<int:source_id>/", sources.DetailView.as_view(), name="source"),
    path("sources/<int:source_id>/merge/", sources.MergeView.as_view(), name="merge"),
    path("policy/", models.PolicyView.as_view(), name="policy"),
]
