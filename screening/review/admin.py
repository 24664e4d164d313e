from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from screening.accounts.admin_base import ReadOnlyAdmin
from screening.review.models import (
    Case,
    ConfirmedLabel,
    Consultation,
    KnownAnswer,
    Label,
    Pass,
    Reading,
    Referral,
)


class ReferralInline(admin.TabularInline):
    model = Referral
    fields = ["reason", "recording", "chance", "created_at"]


@admin.register(Case)
class CaseAdmin(ReadOnlyAdmin):
    list_display = ["__str__", "stage", "reason", "urgency", "due_at", "leased_to", "is_test"]
    list_filter = ["stage", "reason", "urgency", "is_test"]
    search_fields = ["^id", "^heart_check__id"]
    ordering = ["-queued_at"]
    inlines = [ReferralInline]
    actions = ["end_leases"]
    view_on_site = False

    @admin.action(description=_("Return to the queue now"))
    def end_leases(self, request: HttpRequest, cases: QuerySet[Case]) -> None:
        cases.update(leased_to=None, leased_until=None)
        self.message_user(request, _("Nobody holds those cases now."))


@admin.register(Referral)
class ReferralAdmin(ReadOnlyAdmin):
    list_display = ["reason", "case", "chance", "created_at"]
    list_filter = ["reason"]
    search_fields = ["^case__id"]


@admin.register(Consultation)
class ConsultationAdmin(ReadOnlyAdmin):
    list_display = ["id", "case", "asked_by", "created_at"]
    search_fields = ["^case__id"]


@admin.register(Reading)
class ReadingAdmin(ReadOnlyAdmin):
    list_display = ["id", "case", "reader", "step", "was_blind", "created_at", "withdrawn_at"]
    list_filter = ["step", "was_blind"]
    search_fields = ["^case__id"]


@admin.register(Label)
class LabelAdmin(ReadOnlyAdmin):
    list_display = ["finding", "role", "author", "recording", "created_at"]
    list_filter = ["finding", "role", "cause"]
    search_fields = ["^recording__id", "=author__email"]


@admin.register(ConfirmedLabel)
class ConfirmedLabelAdmin(ReadOnlyAdmin):
    list_display = ["finding", "role", "recording", "confirmed_at"]
    list_filter = ["finding", "role"]
    search_fields = ["^recording__id"]
    ordering = ["-confirmed_at"]


@admin.register(KnownAnswer)
class KnownAnswerAdmin(ReadOnlyAdmin):
    list_display = ["finding", "recording", "is_active", "created_at"]
    list_filter = ["finding", "is_active"]


@admin.register(Pass)
class PassAdmin(ReadOnlyAdmin):
    list_display = ["id", "case", "reader", "until"]
    search_fields = ["^case__id"]
