"""Agreement, and the known answers that measure it."""

from typing import Any
from uuid import UUID

from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from screening.accounts.roles import Role, role_required
from screening.core.refusal import Refusal
from screening.recordings.choices import FINDING_CHOICES
from screening.recordings.models import Recording
from screening.review.agreement.known_answers import add_known_answer, retire_known_answer
from screening.review.agreement.statistics import report
from screening.review.choices import ANSWER_CHOICES
from screening.review.forms import KnownAnswerForm
from screening.review.models import KnownAnswer
from screening.review.views.queue import page_of


@require_safe
@role_required(Role.CLINICIAN, Role.CURATOR, Role.ADMINISTRATOR)
def agreement(request: Any) -> HttpResponse:
    found = report(request.user)
    context = {
        "report": found,
        "findings": FINDING_CHOICES.values(),
        "confusion": [
            (ANSWER_CHOICES[heard], [(count, said == heard) for said, count in row.items()])
            for heard, row in found.confusion.items()
        ],
    }
    return render(request, "review/agreement.html", context)


@role_required(Role.CURATOR, Role.ADMINISTRATOR)
def known_answers(request: Any) -> HttpResponse:
    form = KnownAnswerForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        recording = Recording.objects.filter(pk=form.cleaned_data["recording_id"]).first()
        try:
            if recording is None:
                raise Refusal("not_found", _("No recording has this id."))
            finding = form.cleaned_data["finding"]
            add_known_answer(recording=recording, actor=request.user, finding=finding)
        except Refusal as refusal:
            form.add_error("recording_id", str(refusal))
        else:
            return redirect("review:known_answers")
    known = KnownAnswer.objects.annotate(readers=Count("case__readings__reader", distinct=True))
    context = {"form": form, "page": page_of(request, known.order_by("-is_active", "-pk"))}
    return render(request, "review/known_answers.html", context, status=400 if form.errors else 200)


@require_POST
@role_required(Role.CURATOR, Role.ADMINISTRATOR)
def retire(request: Any, recording_id: UUID) -> HttpResponse:
    known = get_object_or_404(KnownAnswer, recording=recording_id)
    retire_known_answer(recording=known.recording, actor=request.user)
    return redirect("review:known_answers")
