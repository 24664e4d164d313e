from typing import Any

import allauth.mfa.admin  # noqa: F401
import django.contrib.auth.admin  # noqa: F401
from allauth.mfa.models import Authenticator
from django import forms
from django.contrib import admin
from django.contrib.auth.models import Group
from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import URLPattern, path
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from screening.accounts import audit
from screening.accounts.admin_base import ReadOnlyAdmin
from screening.accounts.invitations import invite
from screening.accounts.models import ROLE_FIELDS, AuditEvent, Role, SignInLink, User
from screening.accounts.roles import account_of, set_roles
from screening.core.refusal import Refusal

admin.site.site_header = admin.site.site_title = "Lubdub"
admin.site.index_title = _("Administration")
# Roles stand in for groups, and allauth's page would show each second factor's secret.
admin.site.unregister([Group, Authenticator])


class InvitationForm(forms.Form):
    email = forms.EmailField(label=_("Email address"), max_length=254)
    roles = forms.TypedMultipleChoiceField(
        label=_("Roles"), choices=Role.choices, coerce=Role, widget=forms.CheckboxSelectMultiple
    )


@admin.register(User)
class UserAdmin(admin.ModelAdmin):
    list_display = ["email", "role_names", "has_two_factor", "is_active", "is_demo", "last_login"]
    list_filter = [*ROLE_FIELDS.values(), "is_active", "is_demo"]
    search_fields = ["email"]
    ordering = ["email"]
    fields = ["email", *ROLE_FIELDS.values(), "is_active", "is_demo", "date_joined", "last_login"]
    actions = ["remove_second_factor"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        factors = Authenticator.objects.filter(user=OuterRef("pk"))
        return super().get_queryset(request).annotate(two_factor=Exists(factors))

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        own = [*ROLE_FIELDS.values(), "is_active"] if obj == request.user else []
        return ["email", "is_demo", "date_joined", "last_login", *own]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def save_model(self, request: HttpRequest, obj: User, form: Any, change: bool) -> None:
        actor = account_of(request)
        set_roles(user=User.objects.get(pk=obj.pk), roles=obj.roles, actor=actor)
        if "is_active" in form.changed_data:
            obj.save(update_fields=["is_active"])
            action = "account.restore" if obj.is_active else "account.suspend"
            audit.record(action=action, actor=actor, target=obj)

    @admin.display(description=_("roles"))
    def role_names(self, user: User) -> str:
        return ", ".join(str(role.label) for role in Role if role in user.roles)

    @admin.display(description=_("two-factor"), boolean=True, ordering="two_factor")
    def has_two_factor(self, user: Any) -> bool:
        return user.two_factor

    @admin.action(description=_("Remove the second factor, for a lost phone"))
    def remove_second_factor(self, request: HttpRequest, users: QuerySet[User]) -> None:
        for user in users:
            if Authenticator.objects.filter(user=user).delete()[0]:
                audit.record(action="two_factor.remove", actor=account_of(request), target=user)
        self.message_user(request, _("They can now sign in with a password alone."))

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view(self.invite_view)
        return [path("invite/", view, name="accounts_user_invite"), *super().get_urls()]

    def invite_view(self, request: Any) -> HttpResponse:
        form = InvitationForm(request.POST if request.method == "POST" else None)
        invitation = None
        if form.is_valid():
            try:
                invitation = invite(actor=request.user, **form.cleaned_data)
            except Refusal as refusal:
                form.add_error("email", str(refusal))
        return render(request, "accounts/invite.html", {"form": form, "invitation": invitation})


@admin.register(SignInLink)
class SignInLinkAdmin(ReadOnlyAdmin):
    list_display = ["__str__", "email", "roles", "issued_by", "expires_at", "used_at"]
    search_fields = ["email"]
    exclude = ["token_hash"]
    actions = ["revoke"]

    @admin.action(description=_("Revoke"))
    def revoke(self, request: HttpRequest, links: QuerySet[SignInLink]) -> None:
        for link in links.filter(used_at=None):
            SignInLink.objects.filter(pk=link.pk).update(expires_at=timezone.now())
            audit.record(action="link.revoke", actor=account_of(request), target=link)
        self.message_user(request, _("Those links no longer work."))


class ActionFilter(admin.SimpleListFilter):
    title = _("action")
    parameter_name = "kind"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [
            ("listen", _("Listens")),
            ("label", _("Labels")),
            ("export", _("Exports")),
            ("roles", _("Roles")),
            ("erase", _("Erasures")),
            ("model", _("Models")),
        ]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return queryset.filter(action__contains=self.value()) if self.value() else queryset


@admin.register(AuditEvent)
class AuditEventAdmin(ReadOnlyAdmin):
    list_display = ["when", "who", "action", "target"]
    list_filter = ["at", ActionFilter]
    search_fields = ["actor__email", "^action", "^target_id"]
    list_select_related = ("actor",)  # type: ignore[assignment]
    ordering = ["-pk"]

    @admin.display(description=_("when"))
    def when(self, event: AuditEvent) -> str:
        return f"{timezone.localtime(event.at):%Y-%m-%d %H:%M:%S}"

    @admin.display(description=_("object"))
    def target(self, event: AuditEvent) -> str:
        """A search takes the start of an id."""
        return f"{event.target_type.partition('.')[2]} {event.target_id[:8]}"

    @admin.display(description=_("who"))
    def who(self, event: AuditEvent) -> str:
        if event.actor_id is None:
            return str(_("The site"))
        return event.actor.email if event.actor else _("Closed account %d") % event.actor_id
