from django.urls import path

from screening.review.api import cases, patients, people, quality, sounds

CASE = "cases/<uuid:case_id>/"
RECORDING = "recordings/<uuid:recording_id>/"
VIEWS = {
    "cases": ("cases/", cases.CasesView),
    "counts": ("counts/", cases.CountsView),
    "next": ("next/", cases.NextView),
    "case": (CASE, cases.CaseDetailView),
    "lease": (CASE + "lease/", cases.LeaseView),
    "skip": (CASE + "skip/", cases.SkipView),
    "consult": (CASE + "consult/", cases.ConsultView),
    "answer": (CASE + "answer/", cases.AnswerView),
    "undo": (CASE + "undo/", cases.UndoView),
    "readings": ("readings/", cases.ReadingsView),
    "audio": (RECORDING + "audio/", sounds.AudioView),
    "plot": (RECORDING + "plots/<slug:plot>/", sounds.PlotView),
    "request": (RECORDING + "request/", people.ReviewRequestView),
    "patients": ("patients/", patients.PatientsView),
    "patient_checks": ("patients/<uuid:person_id>/checks/", patients.PatientChecksView),
    "new_check": ("checks/", patients.NewCheckView),
    "open_check": ("checks/<uuid:check_id>/case/", patients.OpenCheckView),
    "agreement": ("agreement/", quality.AgreementView),
    "known_answers": ("known-answers/", quality.KnownAnswersView),
    "known_answer": ("known-answers/<uuid:recording_id>/", quality.KnownAnswerView),
}

app_name = "review"
urlpatterns = [path(route, view.as_view(), name=name) for name, (route, view) in VIEWS.items()]
