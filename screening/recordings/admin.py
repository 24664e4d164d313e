"""Administrators can look and erase. They see no patient's reference, file name or key."""

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from screening.accounts.admin_base import ReadOnlyAdmin
from screening.accounts.roles import account_of
from screening.recordings.models import (
    Analysis,
    Check,
    Consent,
    Diagnosis,
    ModelVersion,
    Person,
    Recording,
    ShareLink,
    Source,
)
from screening.recordings.privacy.erasure import erase_recording
from screening.recordings.tasks import reanalyse


@admin.register(Person)
class PersonAdmin(ReadOnlyAdmin):
    list_display = ["id", "owner", "age_group", "import_key", "created_at"]
    list_filter = ["age_group"]
    search_fields = ["^id", "=owner__email", "^import_key"]
    exclude = ["reference", "visitor"]


@admin.register(Check)
class CheckAdmin(ReadOnlyAdmin):
    list_display = ["id", "outcome", "age_group", "created_at"]
    list_filter = ["outcome", "age_group", "created_at"]
    search_fields = ["^id", "^person__id"]
    ordering = ["-created_at"]


@admin.register(Consent)
class ConsentAdmin(ReadOnlyAdmin):
    list_display = ["purpose", "basis", "heart_check", "given_at", "withdrawn_at"]
    list_filter = ["purpose", "basis"]
    search_fields = ["^heart_check__id"]


@admin.register(ShareLink)
class ShareLinkAdmin(ReadOnlyAdmin):
    list_display = ["id", "heart_check", "created_at", "expires_at", "revoked_at"]
    search_fields = ["^heart_check__id"]
    exclude = ["token_hash"]


@admin.register(Recording)
class RecordingAdmin(ReadOnlyAdmin):
    list_display = ["id", "status", "site", "device", "origin", "source", "created_at"]
    list_filter = ["status", "origin", "device", "site", "created_at"]
    search_fields = ["^id", "^heart_check__id", "=sha256"]
    ordering = ["-created_at"]
    exclude = ["original", "decoded", "original_name", "access_key_hash", "idempotency_hash"]
    actions = ["analyse_again", "erase"]

    @admin.action(description=_("Analyse again with the live model"))
    def analyse_again(self, request: HttpRequest, recordings: QuerySet[Recording]) -> None:
        for recording in recordings.iterator():
            reanalyse(recording=recording)
        self.message_user(request, _("They are queued."))

    @admin.action(description=_("Erase, with audio and labels"))
    def erase(self, request: HttpRequest, recordings: QuerySet[Recording]) -> HttpResponse | None:
        if "confirmed" not in request.POST:
            return render(request, "admin/erase.html", {"count": recordings.count()})
        for recording in recordings:
            erase_recording(recording=recording, actor=account_of(request))
        self.message_user(request, _("They are erased."))
        return None


@admin.register(Analysis)
class AnalysisAdmin(ReadOnlyAdmin):
    list_display = ["id", "outcome", "finding", "heart_rate_bpm", "model_version", "created_at"]
    list_filter = ["outcome", "finding", "model_version"]
    search_fields = ["^recording__id"]


@admin.register(Diagnosis)
class DiagnosisAdmin(ReadOnlyAdmin):
    list_display = ["heart_check", "is_abnormal", "recorded_at"]


@admin.register(Source)
class SourceAdmin(ReadOnlyAdmin):
    list_display = ["name", "kind", "merged_into", "learns_abnormal", "min_specificity"]
    search_fields = ["name"]


@admin.register(ModelVersion)
class ModelVersionAdmin(ReadOnlyAdmin):
    list_display = ["name", "source", "is_live", "feature_version", "created_at", "promoted_at"]
    search_fields = ["name"]
    exclude = ["file"]
