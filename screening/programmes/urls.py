from django.urls import URLPattern, URLResolver, include, path

from screening.programmes.views import importing, patients, referrals, rosters, teams, visits

patient_pages = [
    path("", patients.patient, name="patient"),
    path("details/", patients.details, name="details"),
    path("consent/", patients.consent, name="consent"),
    path("refer/", referrals.refer, name="refer"),
    path("data/", patients.download, name="patient_data"),
    path("erase/", patients.erase, name="erase_patient"),
    path("checks/<uuid:check_id>/erase/", patients.erase_check, name="erase_check"),
]
programme_pages: list[URLPattern | URLResolver] = [
    path("", rosters.roster, name="roster"),
    path("add/", patients.details, name="add_patient"),
    path("import/", importing.import_file, name="import"),
    path("my-patients/", importing.move_patients, name="move_patients"),
    path("patients/<uuid:patient_id>/", include(patient_pages)),
    path("upload/", visits.upload, name="upload"),
    path("referrals/", referrals.referral_list, name="referrals"),
    path("report/", rosters.report, name="report"),
    path("team/", teams.team, name="team"),
    path("team/change/", teams.change_team, name="change_team"),
    path("erase/", teams.erase, name="erase"),
]

app_name = "programmes"
urlpatterns = [
    path("", teams.home, name="home"),
    path("new/", teams.start, name="start"),
    path("referrals/<uuid:referral_id>/", referrals.referral, name="referral"),
    # A service worker controls the folder that it is served from, and no more.
    path("day/service-worker.js", visits.script, {"name": "service_worker"}, name="day_worker"),
    path("day/listener.js", visits.script, {"name": "listener"}, name="day_listener"),
    path("day/<uuid:programme_id>/", visits.day, name="day"),
    path("<uuid:programme_id>/", include(programme_pages)),
]
