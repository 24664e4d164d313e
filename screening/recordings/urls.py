from django.urls import include, path

from screening.recordings.views import (
    consenting,
    erasing,
    guided,
    home,
    installing,
    my_checks,
    results,
    shares,
    uploading,
)

check_pages = [
    path("", results.check, name="check"),
    path("about/", guided.about, name="about"),
    path("ready/", guided.ready, name="ready"),
    path("record/", guided.record, name="record"),
    path("upload/", uploading.upload, name="add"),
    path("progress/", guided.progress, name="progress"),
    path("report.pdf", results.report, name="report"),
    path("reminder.ics", results.reminder, name="reminder"),
    path("share/", shares.share, name="share"),
    path("share/<uuid:link_id>/revoke/", shares.revoke, name="revoke"),
    path("consent/", consenting.consent, name="consent"),
    path("consent/<slug:purpose>/withdraw/", consenting.withdraw, name="withdraw"),
    path("delete/", erasing.delete_check, name="delete_check"),
]
shared_pages = [
    path("", shares.shared, name="shared"),
    path("audio/<uuid:recording_id>/", shares.shared_audio, name="shared_audio"),
    path("report.pdf", shares.shared_report, name="shared_report"),
]

app_name = "recordings"
urlpatterns = [
    path("", home.home, name="home"),
    path("urgent/", home.urgent, name="urgent"),
    path("privacy/", home.privacy, name="privacy"),
    path("examples/", home.examples, name="examples"),
    path("examples/<slug:name>/", home.example, name="example"),
    path("examples/<slug:name>/audio/", home.example_audio, name="example_audio"),
    path("record/", guided.symptoms, name="start"),
    path("record/listener.json", guided.listener, name="listener"),
    path("record/session.json", guided.session, name="session"),
    path("record/phone.svg", guided.phone_code, name="phone_code"),
    path("upload/", uploading.upload, name="upload"),
    path("upload/shared/", installing.shared_file, name="shared_file"),
    path("manifest.webmanifest", installing.manifest, name="manifest"),
    path("service-worker.js", installing.service_worker, name="service_worker"),
    path("offline/", installing.offline, name="offline"),
    path("checks/", my_checks.history, name="history"),
    path("checks/download/", my_checks.takeout, name="takeout"),
    path("checks/delete/", erasing.delete_checks, name="delete_checks"),
    path("checks/<uuid:check_id>/", include(check_pages)),
    path("recordings/<uuid:recording_id>/", results.result, name="result"),
    path("recordings/<uuid:recording_id>/delete/", erasing.delete_recording, name="delete"),
    path("shared/<slug:token>/", include(shared_pages)),
    path("account/", my_checks.account, name="account"),
    path("account/delete/", erasing.delete_account, name="account_delete"),
]
