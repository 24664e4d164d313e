"""What a programme's pages have in common."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from django.forms import BaseForm
from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache

from screening.accounts.roles import role_required
from screening.core.refusal import Refusal
from screening.programmes.access import TEAM_ROLES
from screening.programmes.models import Programme
from screening.recordings.views.refusals import require_form_methods, shows_refusals

PAGE_SIZE = 50


def team_page(view: Callable[..., Any]) -> Callable[..., Any]:
    return never_cache(require_form_methods(role_required(*TEAM_ROLES)(shows_refusals(view))))


def posted(request: Any) -> Any:
    return request.POST if request.method == "POST" else None


def clean(text: str) -> str:
    return text.replace("\0", "").strip()[:100]


@contextmanager
def refusals_in(form: BaseForm) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        form.add_error(None, str(refusal))
        form.refusal_code = refusal.code  # type: ignore[attr-defined]


def page(request: Any, name: str, programme: Programme | None, **context: Any) -> HttpResponse:
    has_errors = any(isinstance(each, BaseForm) and each.errors for each in context.values())
    context["programme"] = programme
    return render(request, f"programmes/{name}.html", context, status=400 if has_errors else 200)
