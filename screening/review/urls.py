from django.urls import path

from screening.review.views import patients, people, quality, queue

app_name = "review"
urlpatterns = [
    path("", queue.home, name="home"),
    path("next/", queue.workbench, name="next"),
    path("cases/<uuid:case_id>/", queue.workbench, name="case"),
    path("answers/", queue.history, name="history"),
    path("patients/", patients.patient_list, name="patients"),
    path("patients/new/", patients.new_check, name="new_patient"),
    path("patients/<uuid:person_id>/", patients.patient, name="patient"),
    path("patients/<uuid:person_id>/new/", patients.new_check, name="new_check"),
    path("checks/<uuid:check_id>/open/", patients.open_check, name="open_check"),
    path("checks/<uuid:check_id>/request/", people.ask, name="request"),
    path("agreement/", quality.agreement, name="agreement"),
    path("known-answers/", quality.known_answers, name="known_answers"),
    path("known-answers/<uuid:recording_id>/retire/", quality.retire, name="retire"),
]
