"""A check's result, for its holder."""

from typing import Any
from uuid import UUID

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from screening.accounts import limits
from screening.recordings import access, hooks
from screening.recordings.models import Check
from screening.recordings.privacy.consents import standing_purposes
from screening.recordings.privacy.retention import expires_at
from screening.recordings.results.answers import Answer, answer_for
from screening.recordings.results.reminders import reminder_ics
from screening.recordings.results.report import report_pdf
from screening.recordings.results.wording.takes import best_by_site
from screening.recordings.views.refusals import shows_refusals

# Each takes a web process a good part of a second.
REPORT_RATE = "60/hour"


@login_not_required
@require_safe
@never_cache
def check(request: HttpRequest, check_id: UUID) -> HttpResponse:
    heart_check = access.own_check(request, check_id)
    answer = answer_for(heart_check)
    if not answer.takes:
        return redirect("recordings:record", check_id)
    if answer.is_pending:
        return render(request, "recordings/result/waiting.html", answer_context(answer))
    context = answer_context(answer) | {
        "is_holder": True,
        "mirror": heart_check.person.is_self,
        "panels": hooks.panels_for(request, heart_check),
        "expires_at": expires_at(heart_check),
        "consents": standing_purposes(heart_check),
        "open_links": heart_check.share_links.open().count(),
    }
    return render(request, "recordings/result/page.html", context)


@login_not_required
@require_safe
def result(request: HttpRequest, recording_id: UUID) -> HttpResponse:
    return redirect(access.own_recording(request, recording_id).heart_check)


@login_not_required
@require_safe
@never_cache
@shows_refusals
def report(request: HttpRequest, check_id: UUID) -> HttpResponse:
    return report_response(request, access.own_check(request, check_id))


@login_not_required
@require_safe
@never_cache
def reminder(request: HttpRequest, check_id: UUID) -> HttpResponse:
    calendar = reminder_ics(access.own_check(request, check_id))
    headers = {"Content-Disposition": content_disposition_header(True, "lubdub-reminder.ics")}
    return HttpResponse(calendar, "text/calendar; charset=utf-8", headers=headers)


def answer_context(answer: Answer) -> dict[str, Any]:
    by_site = best_by_site(answer.takes)
    return {
        "answer": answer,
        "step": answer.step,
        "check": answer.heart_check,
        "tones": {site: take.tone for site, take in by_site.items() if take.spot},
        "takes": sorted(answer.takes, key=lambda take: take.number),
        "spots_done": sum(take.is_usable for take in by_site.values() if take.spot),
    }


def report_response(request: HttpRequest, heart_check: Check) -> HttpResponse:
    limits.spend(scope="report", who=limits.caller(request), rate=REPORT_RATE)
    name = f"lubdub-{timezone.localtime(heart_check.created_at):%Y-%m-%d}.pdf"
    headers = {"Content-Disposition": content_disposition_header(True, name)}
    return HttpResponse(report_pdf(heart_check=heart_check), "application/pdf", headers=headers)
