"""Who is in a team. A coordinator can make a screener, but never a clinician."""

from allauth.account.models import EmailAddress
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from screening.accounts import audit, limits
from screening.accounts.models import User
from screening.accounts.roles import Role, set_roles
from screening.core.refusal import Refusal
from screening.programmes.access import TEAM_ROLES
from screening.programmes.models import Member, Programme
from screening.programmes.teams.welcome import send_welcome

# Each sends mail to an address of the coordinator's choosing.
ADDING_RATE = "100/hour"


def team_of(programme: Programme) -> QuerySet[Member]:
    return programme.members.select_related("user").order_by("user__email")


def add_member(
    *, programme: Programme, email: str, actor: User, is_coordinator: bool = False
) -> Member:
    """Adding someone again changes whether they coordinate.

    A link that sets a password goes only by mail: shown to the coordinator, it would let them
    take an account in someone else's name.
    """
    limits.spend(scope="team", who=str(actor.pk), rate=ADDING_RATE)
    email = email.lower()
    with transaction.atomic():
        user = _account_for(email)
        if user.roles.isdisjoint(TEAM_ROLES):
            set_roles(user=user, roles=user.roles | {Role.SCREENER}, actor=actor)
        if not is_coordinator:
            _keep_a_coordinator(programme, leaving=user)
        member, is_new = programme.members.update_or_create(
            user=user, defaults={"is_coordinator": is_coordinator}
        )
        audit.record(
            action="programme.roles",
            actor=actor,
            target=programme,
            account=user.pk,
            is_coordinator=is_coordinator,
        )
    if is_new or user.last_login is None:
        send_welcome(member, actor)
    return member


@transaction.atomic
def remove_member(*, member: Member, actor: User) -> None:
    _keep_a_coordinator(member.programme, leaving=member.user)
    audit.record(
        action="programme.roles_end", actor=actor, target=member.programme, account=member.user_id
    )
    member.delete()


def _account_for(email: str) -> User:
    user = User.objects.filter(email=email).first()
    if user is None:
        return User.objects.create_user(email)
    if not EmailAddress.objects.filter(user=user, email=email, verified=True).exists():
        # Anyone can sign up with an address that is not theirs, so that password must go.
        user.set_unusable_password()
        user.save(update_fields=["password"])
    return user


def _keep_a_coordinator(programme: Programme, leaving: User) -> None:
    coordinators = programme.members.filter(is_coordinator=True).select_for_update().order_by("pk")
    if [each.user_id for each in coordinators] == [leaving.pk]:
        message = _("A programme needs a coordinator. Make someone else one first.")
        raise Refusal("last_coordinator", message, status=409)
