from django.urls import include, path

from screening.recordings.api import account, checks, consents, recordings, shares

of_a_check = [
    path("", checks.CheckView.as_view(), name="check"),
    path("report/", checks.ReportView.as_view(), name="report"),
    path("fhir/", checks.FhirView.as_view(), name="fhir"),
    path("consents/", consents.ConsentsView.as_view(), name="consents"),
    path("consents/<slug:purpose>/", consents.ConsentView.as_view(), name="consent"),
    path("shares/", shares.SharesView.as_view(), name="shares"),
    path("shares/<uuid:link_id>/", shares.ShareView.as_view(), name="share"),
]
urlpatterns = [
    path("recordings/", recordings.RecordingsView.as_view(), name="recordings"),
    path("recordings/<uuid:recording_id>/", recordings.RecordingView.as_view(), name="recording"),
    path("recordings/<uuid:recording_id>/audio/", recordings.AudioView.as_view(), name="audio"),
    path("checks/", checks.ChecksView.as_view(), name="checks"),
    path("checks/<uuid:check_id>/", include(of_a_check)),
    path("account/", account.AccountView.as_view(), name="account"),
    path("account/data/", account.DataView.as_view(), name="data"),
    path("account/deletion/", account.DeletionView.as_view(), name="deletion"),
]
