"""Which model serves. Workers ask before every recording, so a switch needs no restart."""

import hashlib
import io
import logging
from functools import lru_cache
from itertools import count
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
from screening.recordings.models import ModelVersion, Source

if TYPE_CHECKING:
    from processing.inference.model import Model

logger = logging.getLogger(__name__)

# A worker answers for several sources in turn, and a model is a few megabytes.
MODELS_HELD = 8


def live_model(source: Source | int | None = None) -> tuple[ModelVersion, "Model"]:
    """The source's own model if it has one that can serve, and otherwise the shared one."""
    source_id = source.pk if isinstance(source, Source) else source
    # One query, since a worker asks for each recording.
    is_live = Q(is_live=True) & (Q(source=None) | Q(source=source_id))
    versions = list(ModelVersion.objects.filter(is_live | Q(name=starter().name)))
    live = {version.source_id: version for version in versions if version.is_live}
    if source_id in live and source_id and not is_outdated(live[source_id]):
        try:
            return live[source_id], model_of(live[source_id])
        except Refusal as refusal:
            logger.error("%s", refusal)
    if trained := _shared_model(live.get(None)):
        return trained
    version = next((each for each in versions if each.name == starter().name), None)
    version = version or starter_version()
    return version, model_of(version)


def _shared_model(live: ModelVersion | None) -> tuple[ModelVersion, "Model"] | None:
    """The live version. If its file is damaged: the one that it replaced, and so on.

    A version that was rolled back is passed over, since it is newer than the live one. None means
    the starter, which also serves after an upgrade that outdates the live version.
    """
    version = None if live is None or live.retired_at else live
    while version is not None and version.file and not is_outdated(version):
        try:
            return version, model_of(version)
        except Refusal as refusal:
            logger.error("%s", refusal)
        earlier = ModelVersion.objects.filter(source=None, retired_at=None, pk__lt=version.pk)
        version = earlier.exclude(promoted_at=None).order_by("promoted_at").last()
    return None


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
        return _load(str(version.file.name), version.sha256, version.source_id is not None)
    except (ValueError, FileNotFoundError) as error:
        message = _("Model %(name)s cannot be used: %(cause)s")
        raise Refusal("damaged_model", message % {"name": version, "cause": error}) from error


def next_name(stem: str) -> str:
    """Earlier starters' names are stored too, and later ones will need theirs."""
    stem = f"own-{stem}" if stem == "starter" else stem
    taken = set(ModelVersion.objects.filter(name__startswith=stem).values_list("name", flat=True))
    return next(name for number in count(1) if (name := f"{stem}-{number}") not in taken)


def add_version(*, model: "Model", source: Source | None = None) -> ModelVersion:
    """Store a trained model. It serves only once it is made live."""
    from processing.adaptation.model import SourceModel, save_source_model
    from processing.inference.feature_columns import FEATURE_VERSION
    from processing.inference.model import save_model

    buffer = io.BytesIO()
    if isinstance(model, SourceModel):
        save_source_model(model, buffer)
    else:
        save_model(model, buffer)
    sha256 = hashlib.sha256(buffer.getvalue()).hexdigest()
    file = default_storage.save(f"models/{sha256}.npz", ContentFile(buffer.getvalue()))
    return ModelVersion.objects.create(
        name=model.name,
        source=source,
        file=file,
        sha256=sha256,
        feature_version=str(FEATURE_VERSION),
    )


def make_live(*, version: ModelVersion, actor: User | None = None) -> None:
    """Promote a version, or roll back to one. Raises `Refusal` if it cannot or may not serve."""
    model_of(version)
    with transaction.atomic():
        lock_versions()
        version.refresh_from_db(fields=["retired_at", "source"])
        if bar := why_barred(version):
            raise Refusal("retired_model", bar, status=409)
        rivals = ModelVersion.objects.filter(~Q(pk=version.pk), source=version.source)
        rivals.filter(is_live=True).update(is_live=False)
        version.is_live, version.promoted_at = True, timezone.now()
        version.save(update_fields=["is_live", "promoted_at"])
        audit.record(action="model.make_live", actor=actor, target=version)


def why_barred(version: ModelVersion) -> str:
    """Why it may never serve again. Empty if it may."""
    if version.retired_at:
        return _("Model %s learnt from a recording that was withdrawn, so it is retired.") % version
    if version.source and version.source.merged_into_id:
        return _("The source of model %s has been merged into another.") % version
    return ""


@transaction.atomic
def take_out_of_service(*, version: ModelVersion, actor: User | None = None) -> None:
    """The shared model takes over from a source's, and the starter from a shared one."""
    ModelVersion.objects.filter(pk=version.pk).update(is_live=False)
    audit.record(action="model.take_out_of_service", actor=actor, target=version)


def lock_versions() -> None:
    """Makes two changes of the live models take turns."""
    list(ModelVersion.objects.select_for_update(no_key=True).order_by("pk"))


@lru_cache(maxsize=1)
def starter() -> "Model":
    from processing.inference.model import starter_model

    return starter_model()


@lru_cache(maxsize=MODELS_HELD)
def _load(name: str, sha256: str, is_of_source: bool) -> "Model":
    from processing.adaptation.model import load_source_model
    from processing.inference.model import ModelError, load_model

    with default_storage.open(name) as file:
        content = file.read()
    if hashlib.sha256(content).hexdigest() != sha256:
        raise ValueError(_("Its file has changed since it was saved."))
    try:
        return (load_source_model if is_of_source else load_model)(io.BytesIO(content))
    except ModelError as error:
        raise ValueError(str(error)) from error
