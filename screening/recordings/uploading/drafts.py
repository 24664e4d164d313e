"""A check before its first recording. It waits in the session, so giving up leaves no row."""

import uuid
from collections.abc import Iterable
from datetime import date

from django.http import HttpRequest

from screening.accounts.roles import account_of
from screening.recordings import access
from screening.recordings.models import Check, Person
from screening.recordings.people import person_for, update_check

SESSION_KEY = "drafts"
# One for each tab that a person is likely to have open.
MOST_DRAFTS = 5


def start_draft(
    request: HttpRequest,
    *,
    person: Person,
    age_group: str = "",
    symptoms: Iterable[str] = (),
    check_id: uuid.UUID | None = None,
) -> uuid.UUID:
    """The id that the check will have. With `check_id`, that draft is replaced."""
    check_id = check_id or uuid.uuid4()
    draft = {
        "person": {"is_self": person.is_self, "reference": person.reference},
        "person_id": str(person.pk),
        "born": person.birth_month and person.birth_month.isoformat(),
        "age_group": age_group,
        "symptoms": list(symptoms),
    }
    drafts = request.session.get(SESSION_KEY, {}) | {str(check_id): draft}
    request.session[SESSION_KEY] = dict(list(drafts.items())[-MOST_DRAFTS:])
    return check_id


def check_or_draft(request: HttpRequest, check_id: uuid.UUID) -> Check:
    """The caller's own check, which is unsaved while it is a draft. Strangers get 404."""
    draft = request.session.get(SESSION_KEY, {}).get(str(check_id))
    if draft is None or Check.objects.filter(pk=check_id).exists():
        return access.own_check(request, check_id)
    person = access.own_people(request).filter(pk=draft["person_id"]).first()
    heart_check = Check(id=check_id, person=person or held_person(request, **draft["person"]))
    if heart_check.person._state.adding and draft.get("born"):
        heart_check.person.birth_month = date.fromisoformat(draft["born"])
    update_check(heart_check=heart_check, age_group=draft["age_group"], symptoms=draft["symptoms"])
    return heart_check


def drop_draft(request: HttpRequest, check_id: uuid.UUID) -> None:
    if request.session.get(SESSION_KEY, {}).pop(str(check_id), None):
        request.session.modified = True


def held_person(request: HttpRequest, *, is_self: bool = False, reference: str = "") -> Person:
    owner = account_of(request)
    visitor = access.visitor_of(request, create=owner is None)
    return person_for(owner=owner, visitor=visitor, is_self=is_self, reference=reference)
