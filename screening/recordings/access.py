"""Finding a recording or a check and checking access to it, in one step. Strangers get 404."""

import uuid
from hmac import compare_digest

from django.db.models import QuerySet
from django.http import Http404, HttpRequest
from django.shortcuts import get_object_or_404

from screening.accounts.roles import Role, account_of, has_role
from screening.core.keys import hash_key
from screening.recordings import hooks
from screening.recordings.models import Check, Person, Recording

VISITOR_SESSION_KEY = "visitor"


def visitor_of(request: HttpRequest, *, create: bool = False) -> uuid.UUID | None:
    """The id under which a browser with no account holds its checks."""
    if create and VISITOR_SESSION_KEY not in request.session:
        request.session[VISITOR_SESSION_KEY] = str(uuid.uuid4())
    stored = request.session.get(VISITOR_SESSION_KEY)
    return uuid.UUID(stored) if stored else None


def own_people(request: HttpRequest) -> QuerySet[Person]:
    people = Person.objects.none()
    if account := account_of(request):
        people |= Person.objects.filter(owner=account)
    if visitor := visitor_of(request):
        people |= Person.objects.filter(owner=None, visitor=visitor)
    return people


def own_check(request: HttpRequest, check_id: uuid.UUID) -> Check:
    checks = Check.objects.filter(person__in=own_people(request)).select_related("person")
    return get_object_or_404(checks, pk=check_id)


def is_holder(request: HttpRequest, recording: Recording) -> bool:
    """Whether the request comes from the recording's owner, or carries its access key."""
    key = request.headers.get("X-Access-Key")
    if key and compare_digest(hash_key(key), recording.access_key_hash):
        return True
    person = recording.heart_check.person
    if person.owner_id is not None:
        return person.owner_id == request.user.pk
    return person.visitor is not None and person.visitor == visitor_of(request)


def own_recording(request: HttpRequest, recording_id: uuid.UUID) -> Recording:
    recording = _find(request, recording_id)
    if is_holder(request, recording):
        return recording
    raise Http404


def readable_recording(request: HttpRequest, recording_id: uuid.UUID) -> Recording:
    recording = _find(request, recording_id)
    if is_holder(request, recording) or has_role(request.user, Role.ADMINISTRATOR):
        return recording
    account = account_of(request)
    if account and any(allows(account, recording) for allows in hooks.may_read):
        return recording
    raise Http404


def erasable_recording(request: HttpRequest, recording_id: uuid.UUID) -> Recording:
    if has_role(request.user, Role.ADMINISTRATOR):
        return _find(request, recording_id)
    return own_recording(request, recording_id)


def _find(request: HttpRequest, recording_id: uuid.UUID) -> Recording:
    # A key is checked without the person, and apps that hold one ask several times a second.
    holder = [] if "X-Access-Key" in request.headers else ["heart_check__person"]
    recordings = Recording.objects.select_related("analysis", *holder)
    try:
        return recordings.get(pk=recording_id)
    except Recording.DoesNotExist:
        # With no message, as for a stranger, so that the two cannot be told apart.
        raise Http404 from None
