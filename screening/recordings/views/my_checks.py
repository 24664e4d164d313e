"""All that an account or a browser holds: its history, its download and its account page."""

import tempfile

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.core.paginator import Paginator
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from screening.accounts import audit, limits
from screening.accounts.roles import account_of
from screening.recordings import access
from screening.recordings.privacy.data_export import write_takeout
from screening.recordings.results.answers import answer_for
from screening.recordings.results.history import compare_with_last, own_checks, rates_over_time
from screening.recordings.views.refusals import shows_refusals

CHECKS_A_PAGE = 20
# Each copies all of its holder's audio.
TAKEOUT_RATE = "10/hour"


@login_not_required
@require_safe
@never_cache
def history(request: HttpRequest) -> HttpResponse:
    people = access.own_people(request)
    page = Paginator(own_checks(people), CHECKS_A_PAGE).get_page(request.GET.get("page"))
    context = {
        "page": page,
        "rows": [(answer, compare_with_last(answer)) for answer in map(answer_for, page)],
        "charts": rates_over_time(people, list(page)),
        "retention_days": settings.ANON_RETENTION_DAYS,
    }
    return render(request, "recordings/history.html", context)


@require_safe
@never_cache
def account(request: HttpRequest) -> HttpResponse:
    return render(request, "recordings/account.html")


@login_not_required
@require_POST
@never_cache
@shows_refusals
def takeout(request: HttpRequest) -> FileResponse:
    return takeout_response(request)


def takeout_response(request: HttpRequest) -> FileResponse:
    user = account_of(request)
    limits.spend(scope="takeout", who=limits.caller(request), rate=TAKEOUT_RATE)
    file = tempfile.TemporaryFile(dir=settings.FILE_UPLOAD_TEMP_DIR)  # noqa: SIM115
    write_takeout(people=access.own_people(request), account=user, file=file)
    audit.record(action="data.download", actor=user)
    file.seek(0)
    # The response closes the file, which removes it.
    return FileResponse(file, as_attachment=True, filename="lubdub-data.zip")
