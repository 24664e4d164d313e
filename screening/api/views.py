"""The API's own pages: a person's tokens, and the reference."""

from functools import cache
from typing import cast
from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import translation
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe
from rest_framework.renderers import JSONRenderer

from screening.accounts.models import User
from screening.api.models import Token
from screening.api.tokens.forms import TokenForm
from screening.api.tokens.issuing import issue_token, revoke_token
from screening.core.refusal import Refusal


@never_cache
def tokens(request: HttpRequest) -> HttpResponse:
    """A new key is shown in the answer itself, so that no session or message ever stores it."""
    user = cast(User, request.user)
    form, key = TokenForm(request.POST if request.method == "POST" else None), None
    if form.is_valid():
        try:
            key = issue_token(user=user, **form.cleaned_data)[1]
            form = TokenForm()
        except Refusal as refusal:
            form.add_error("name", str(refusal))
    working = Token.objects.working().filter(user=user).order_by("-created_at")
    return render(request, "api/tokens.html", {"form": form, "key": key, "tokens": working})


@require_POST
def revoke(request: HttpRequest, token_id: UUID) -> HttpResponse:
    user = cast(User, request.user)
    revoke_token(token=get_object_or_404(Token, user=user, pk=token_id), actor=user)
    messages.success(request, _("That token no longer works."))
    return redirect("tokens:list")


@login_not_required
@require_safe
def reference(request: HttpRequest) -> HttpResponse:
    return render(request, "api/reference.html")


@login_not_required
@require_safe
def schema(request: HttpRequest) -> HttpResponse:
    return HttpResponse(_schema_json(), "application/json")


@cache
def _schema_json() -> bytes:
    """Made once, since it takes a good part of a second and anyone may ask for it."""
    from drf_spectacular.generators import SchemaGenerator

    with translation.override(settings.LANGUAGE_CODE):
        return JSONRenderer().render(SchemaGenerator().get_schema(public=True))
