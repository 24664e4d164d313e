from functools import wraps
from typing import Any

from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.views.decorators.http import require_http_methods

from screening.accounts.roles import View
from screening.core.refusal import Refusal

require_form_methods = require_http_methods(["GET", "HEAD", "POST"])


def shows_refusals(view: View) -> View:
    """For a page with no form of its own to put the message in."""

    @wraps(view)
    def guarded(request: HttpRequest, *arguments: Any, **options: Any) -> HttpResponseBase:
        try:
            return view(request, *arguments, **options)
        except Refusal as refusal:
            return render(request, "refused.html", {"refusal": refusal}, status=refusal.status)

    return guarded
