"""What review adds to the hooks of the apps below it."""

from screening.accounts.models import Role, User
from screening.accounts.roles import has_role
from screening.recordings import hooks
from screening.recordings.models import Recording


@hooks.may_read.add
def clinicians_may_read(user: User, recording: Recording) -> bool:
    return has_role(user, Role.CLINICIAN)
