"""What curation adds to the hooks of the apps below it."""

from django.urls import reverse

from screening.accounts.models import Role, User
from screening.accounts.roles import has_role
from screening.curation.jobs.lifecycle import forget_recording
from screening.curation.transfer.import_entries import refer_if_unlabelled
from screening.recordings import hooks
from screening.recordings.models import Analysis, Recording
from screening.review.hooks import recording_links


@recording_links.add
def link_to_features(recording: Recording) -> tuple[str, str]:
    return "Features under each method", reverse("curation:features", args=[recording.pk])


@hooks.may_read.add
def curators_may_read(user: User, recording: Recording) -> bool:
    return has_role(user, Role.CURATOR)


@hooks.after_analysis.add
def review_unlabelled_imports(analysis: Analysis) -> None:
    refer_if_unlabelled(analysis.recording)


@hooks.before_erasure.add
def delete_exports_that_hold(recording: Recording) -> None:
    forget_recording(recording.pk)
