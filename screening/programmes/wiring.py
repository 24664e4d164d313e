"""What programmes add to the hooks of the apps below them."""

from functools import partial
from typing import Any

from django.db import transaction
from django.db.models import Q

from screening.accounts.models import User
from screening.accounts.roles import Role, has_role
from screening.programmes import access
from screening.programmes.rosters import stages
from screening.programmes.teams.own_clinicians import closed_to
from screening.recordings import hooks
from screening.recordings.models import Recording
from screening.review import hooks as review_hooks

hooks.after_analysis.add(lambda new: stages.refresh_for_check(new.recording.heart_check))
hooks.after_details_change.add(stages.refresh_for_check)
hooks.kept_checks.add(lambda: Q(person__patient__isnull=False))
review_hooks.case_changed.add(lambda case: stages.refresh_for_check(case.heart_check))
review_hooks.closed_checks.add(closed_to)


@hooks.may_read.add
def the_team_may_read(user: User, recording: Recording) -> bool:
    """Review's own rule lets the team's clinicians in, and keeps a blind reading blind."""
    if has_role(user, Role.CLINICIAN):
        return False
    theirs = access.programmes_of(user).filter(patients__person=recording.heart_check.person_id)
    return theirs.exists()


@hooks.before_erasure.add
def refresh_after_erasure(recording: Recording) -> None:
    if patient_id := stages.patient_id_of(recording.heart_check):
        transaction.on_commit(partial(stages.refresh, patient_id))


@hooks.account_details.add
def teams_of(user: User) -> dict[str, Any]:
    places = user.memberships.values("programme__name", "is_coordinator", "joined_at")
    return {
        "programmes": [{"name": each.pop("programme__name"), **each} for each in map(dict, places)]
    }
