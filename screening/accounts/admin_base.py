"""What the admin's pages share."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from screening.core.counting import CappedPaginator


class ReadOnlyAdmin(admin.ModelAdmin):
    """For rows that only the site's own functions may write, since those keep its rules."""

    list_per_page = 50
    paginator = CappedPaginator
    show_full_result_count = False
    # A join would hide rows that name a closed account, so related rows are fetched apart.
    list_select_related = ()

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        related = {field.name for field in self.opts.concrete_fields if field.is_relation}
        shown = [name for name in self.list_display if name in related]
        return super().get_queryset(request).prefetch_related(*shown)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False
