from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from screening.accounts.roles import account_of
from screening.api.models import Token
from screening.api.tokens.issuing import revoke_token

FACTS = ("name", "user", "created_at", "last_used_at", "expires_at", "revoked_at")


@admin.register(Token)
class TokenAdmin(admin.ModelAdmin):
    """An administrator can revoke anyone's token, and make nobody's."""

    list_display = FACTS
    list_select_related = ["user"]
    search_fields = ["name", "user__email"]
    readonly_fields = FACTS
    actions = ["revoke"]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    @admin.action(description=_("Revoke the selected tokens"))
    def revoke(self, request: HttpRequest, tokens: QuerySet[Token]) -> None:
        for token in tokens:
            revoke_token(token=token, actor=account_of(request))
