"""The words of curation, each with its text for pages."""

from django.db import models


class Kind(models.TextChoices):
    IMPORT = "import", "Import"
    EXPORT = "export", "Export"
    INSPECT = "inspect", "Inspection"
    RETRAIN = "retrain", "Retraining"
    COMPARE = "compare", "Comparison of methods"
    FEATURES = "features", "Features under each method"


class JobStatus(models.TextChoices):
    QUEUED = "queued", "Queued"
    RUNNING = "running", "Running"
    PREVIEWED = "previewed", "Waiting for you"
    DONE = "done", "Done"
    FAILED = "failed", "Failed"
    CANCELLED = "cancelled", "Cancelled"


ACTIVE = (JobStatus.QUEUED, JobStatus.RUNNING)
ONE_AT_A_TIME = (Kind.INSPECT, Kind.RETRAIN)
# The largest number that every database stores in an integer column.
MAX_SEED = 2**31 - 1


class Side(models.TextChoices):
    TRAINING = "training", "Training"
    TEST = "test", "Test"


class DoubtKind(models.TextChoices):
    WRONG_LABEL = "wrong_label", "Label may be wrong"
    OUTLIER = "outlier", "Unlike its class"


class Action(models.TextChoices):
    RELABEL = "relabel", "Relabel"
    EXCLUDE = "exclude", "Exclude"
    RESTORE = "restore", "Restore"
    REVIEW = "review", "Send to review"
    REANALYSE = "reanalyse", "Analyse again"
    ADD_KNOWN_ANSWER = "add_known_answer", "Use as a known answer"
    RETIRE_KNOWN_ANSWER = "retire_known_answer", "Retire as a known answer"


class Promotion(models.TextChoices):
    AUTOMATIC = "automatic", "Goes live at once"
    APPROVAL = "approval", "Waits for a curator's approval"


class Verdict(models.TextChoices):
    PROMOTED = "promoted", "Promoted"
    AWAITING_APPROVAL = "awaiting_approval", "Awaiting approval"
    KEPT = "kept", "Not promoted"
    DECLINED = "declined", "Declined"
    SUPERSEDED = "superseded", "Superseded"


SKIPPED = "skipped"
"""The decision of a run that trained nothing."""


class VersionStep(models.TextChoices):
    """What a curator can do with a model version."""

    APPROVE = "approve", "Approve"
    DECLINE = "decline", "Decline"
    ROLL_BACK = "roll_back", "Roll back to it"
    USE_SHARED = "use_shared", "Let the shared model serve its source"
