from django.urls import path

from screening.programmes.api import patients, referrals, reports, rosters, teams, visits

PROGRAMME = "programmes/<uuid:programme_id>/"
PATIENT = PROGRAMME + "patients/<uuid:patient_id>/"
REFERRAL = "referrals/<uuid:referral_id>/"
VIEWS = {
    "programmes": ("programmes/", teams.ProgrammesView),
    "programme": (PROGRAMME, teams.ProgrammeView),
    "members": (PROGRAMME + "members/", teams.MembersView),
    "member": (PROGRAMME + "members/<uuid:member_id>/", teams.MemberView),
    "devices": (PROGRAMME + "devices/", teams.DevicesView),
    "device": (PROGRAMME + "devices/<uuid:device_id>/", teams.DeviceView),
    "import": (PROGRAMME + "roster/", rosters.ImportView),
    "my_patients": (PROGRAMME + "my-patients/", rosters.MyPatientsView),
    "patients": (PROGRAMME + "patients/", patients.PatientsView),
    "search": (PROGRAMME + "search/", patients.SearchView),
    "patient": (PATIENT, patients.PatientView),
    "consent": (PATIENT + "consent/", patients.ConsentView),
    "patient_data": (PATIENT + "data/", patients.PatientDataView),
    "checks": (PATIENT + "checks/", visits.ChecksView),
    "check": (PATIENT + "checks/<uuid:check_id>/", visits.CheckView),
    "takes": (PATIENT + "checks/<uuid:check_id>/recordings/", visits.TakesView),
    "audio": (PATIENT + "recordings/<uuid:recording_id>/audio/", visits.AudioView),
    "day": (PROGRAMME + "day/", visits.DayView),
    "matches": (PROGRAMME + "file-matches/", visits.MatchesView),
    "report": (PROGRAMME + "report/", reports.ReportView),
    "report_file": (PROGRAMME + "report.<slug:suffix>", reports.ReportFileView),
    "recall": (PROGRAMME + "recall.csv", reports.RecallView),
    "referrals": ("referrals/", referrals.ReferralsView),
    "referral": (REFERRAL, referrals.ReferralView),
    "events": (REFERRAL + "events/", referrals.EventsView),
    "letter": (REFERRAL + "letter.pdf", referrals.LetterView),
}

app_name = "programmes"
urlpatterns = [path(route, view.as_view(), name=name) for name, (route, view) in VIEWS.items()]
