"""The files that pages and the API both hand out. No file's name holds a patient's."""

import tempfile

from django.conf import settings
from django.http import FileResponse, Http404, HttpResponse
from django.utils import timezone
from django.utils.http import content_disposition_header

from screening.accounts import audit, limits
from screening.accounts.models import User
from screening.programmes.models import CareReferral, Patient, Programme
from screening.programmes.referrals.recall import recall_csv
from screening.programmes.reports.exports import report_csv, report_pdf
from screening.programmes.reports.figures import report_of
from screening.programmes.rosters.privacy import write_patient_data

# Each takes a web process a good part of a second. A day's letters fit.
SLOW_RATE = "300/hour"
TYPES = {"csv": "text/csv; charset=utf-8", "pdf": "application/pdf"}


def report_file(programme: Programme, actor: User, suffix: str, group: str) -> HttpResponse:
    if suffix not in TYPES:
        raise Http404
    _spend(actor)
    write = report_pdf if suffix == "pdf" else report_csv
    return _attachment(write(report_of(programme, group)), "report", suffix)


def recall_file(programme: Programme, actor: User) -> HttpResponse:
    audit.record(action="recall.export", actor=actor, target=programme)
    referrals = CareReferral.objects.filter(patient__programme=programme)
    return _attachment(recall_csv(referrals), "recall", "csv")


def letter_file(referral: CareReferral, actor: User) -> HttpResponse:
    # The PDF library loads at the first letter.
    from screening.programmes.referrals.letter import letter_pdf

    _spend(actor)
    audit.record(action="letter.export", actor=actor, target=referral)
    return _attachment(letter_pdf(referral), f"referral-{referral.pk.hex[:6]}", "pdf")


def patient_file(patient: Patient, actor: User) -> FileResponse:
    _spend(actor)
    file = tempfile.TemporaryFile(dir=settings.FILE_UPLOAD_TEMP_DIR)  # noqa: SIM115
    write_patient_data(patient=patient, actor=actor, file=file)
    file.seek(0)
    # The response closes the file, which removes it.
    return FileResponse(file, as_attachment=True, filename="lubdub-patient.zip")


def _spend(actor: User) -> None:
    limits.spend(scope="programme_files", who=str(actor.pk), rate=SLOW_RATE)


def _attachment(content: bytes, stem: str, suffix: str) -> HttpResponse:
    name = f"lubdub-{stem}-{timezone.localdate()}.{suffix}"
    headers = {"Content-Disposition": content_disposition_header(True, name)}
    return HttpResponse(content, TYPES[suffix], headers=headers)
