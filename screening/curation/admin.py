"""Read-only, because curation's own pages keep its rules and its history."""

from django.contrib import admin

from screening.accounts.admin_base import ReadOnlyAdmin
from screening.curation import models


@admin.register(models.Job)
class JobAdmin(ReadOnlyAdmin):
    list_display = ["kind", "status", "created_at", "requested_by", "attempts", "stage"]
    list_filter = ["kind", "status"]
    ordering = ["-created_at"]
    exclude = ["file"]


@admin.register(models.Candidate)
class CandidateAdmin(ReadOnlyAdmin):
    list_display = ["version", "against", "verdict", "decided_by", "seed"]
    list_filter = ["verdict"]


@admin.register(models.SourceRun)
class SourceRunAdmin(ReadOnlyAdmin):
    list_display = ["source", "ran_at"]


@admin.register(models.Policy)
class PolicyAdmin(ReadOnlyAdmin):
    list_display = ["__str__", "promotion"]


@admin.register(models.Annotation)
class AnnotationAdmin(ReadOnlyAdmin):
    list_display = ["recording", "label", "quality", "diagnosis", "fold"]


@admin.register(models.Exclusion)
class ExclusionAdmin(ReadOnlyAdmin):
    list_display = ["recording"]


@admin.register(models.Change)
class ChangeAdmin(ReadOnlyAdmin):
    list_display = ["at", "action", "recording", "before", "after", "actor"]
    list_filter = ["action"]


@admin.register(models.Fingerprint)
class FingerprintAdmin(ReadOnlyAdmin):
    list_display = ["recording", "group", "starter_name", "side"]
    list_filter = ["side"]


@admin.register(models.Assignment)
class AssignmentAdmin(ReadOnlyAdmin):
    list_display = ["person", "side", "is_barred", "assigned_at"]
    list_filter = ["side", "is_barred"]


@admin.register(models.Doubt)
class DoubtAdmin(ReadOnlyAdmin):
    list_display = ["recording", "kind", "suggested", "score", "found_at"]
    list_filter = ["kind"]
