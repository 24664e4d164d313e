"""Which model serves. Workers ask before every recording, so a switch needs no restart."""

import hashlib
import io
import logging
from functools import lru_cache
from typing import TYPE_CHECKING

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from screening.accounts import audit
from screening.accounts.models import User
from screening.core.refusal import Refusal
from screening.recordings.models import ModelVersion

if TYPE_CHECKING:
    from processing.inference.model import Model

logger = logging.getLogger(__name__)


def live_model() -> tuple[ModelVersion, "Model"]:
    """The live version. If its file is damaged: the one that it replaced, and so on to the starter.

    A version that was rolled back is passed over, since it is newer than the live one. After an
    upgrade that outdates the live version, the new starter serves.
    """
    version = ModelVersion.objects.filter(is_live=True).first()
    while version is not None and version.file and not is_outdated(version):
        try:
            return version, model_of(version)
        except Refusal as refusal:
            logger.error("%s", refusal)
        earlier = ModelVersion.objects.filter(pk__lt=version.pk).exclude(promoted_at=None)
        version = earlier.order_by("promoted_at").last()
    version = starter_version()
    return version, model_of(version)


def starter_version() -> ModelVersion:
    from processing.inference.feature_columns import FEATURE_VERSION

    version, _created = ModelVersion.objects.get_or_create(
        name=starter().name, defaults={"feature_version": str(FEATURE_VERSION)}
    )
    return version


def is_outdated(version: ModelVersion) -> bool:
    """An upgrade can bring new networks, whose scores an older forest would misread."""
    from processing.inference.feature_columns import FEATURE_VERSION

    return version.feature_version != str(FEATURE_VERSION)


def model_of(version: ModelVersion) -> "Model":
    """Raises `Refusal` if its file is missing, damaged or made for other features."""
    if is_outdated(version):
        message = _("Model %(name)s was made for another release's engine, and cannot serve.")
        raise Refusal("outdated_model", message % {"name": version})
    if not version.file:
        return starter()
    try:
        return _load(str(version.file.name), version.sha256)
    except (ValueError, FileNotFoundError) as error:
        message = _("Model %(name)s cannot be used: %(cause)s")
        raise Refusal("damaged_model", message % {"name": version, "cause": error}) from error


def add_version(*, model: "Model") -> ModelVersion:
    """Store a trained model. It serves only once it is made live."""
    from processing.inference.feature_columns import FEATURE_VERSION
    from processing.inference.model import save_model

    buffer = io.BytesIO()
    save_model(model, buffer)
    sha256 = hashlib.sha256(buffer.getvalue()).hexdigest()
    file = default_storage.save(f"models/{sha256}.npz", ContentFile(buffer.getvalue()))
    return ModelVersion.objects.create(
        name=model.name, file=file, sha256=sha256, feature_version=str(FEATURE_VERSION)
    )


def make_live(*, version: ModelVersion, actor: User | None = None) -> None:
    """Promote a version, or roll back to one. Raises `Refusal` if it cannot be loaded."""
    model_of(version)
    with transaction.atomic():
        # Locking every row makes two promotions at once take turns.
        list(ModelVersion.objects.select_for_update(no_key=True).order_by("pk"))
        ModelVersion.objects.filter(~Q(pk=version.pk), is_live=True).update(is_live=False)
        version.is_live, version.promoted_at = True, timezone.now()
        version.save(update_fields=["is_live", "promoted_at"])
        audit.record(action="model.make_live", actor=actor, target=version)


@lru_cache(maxsize=1)
def starter() -> "Model":
    from processing.inference.model import starter_model

    return starter_model()


@lru_cache(maxsize=2)
def _load(name: str, sha256: str) -> "Model":
    from processing.inference.model import ModelError, load_model

    with default_storage.open(name) as file:
        content = file.read()
    if hashlib.sha256(content).hexdigest() != sha256:
        raise ValueError(_("Its file has changed since it was saved."))
    try:
        return load_model(io.BytesIO(content))
    except ModelError as error:
        raise ValueError(str(error)) from error
