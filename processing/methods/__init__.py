"""Five published methods and Lubdub's own, behind one interface. See docs/methods.md."""

import importlib
import math
import pkgutil
from functools import cache

from processing.audio.resampling import resample
from processing.audio.sound import Sound
from processing.methods.method import Method, MethodError

__all__ = ["Method", "MethodError", "get_method", "list_methods", "named_features", "variants_of"]


@cache
def _variants_by_name() -> dict[str, tuple[Method, ...]]:
    files = [module.name for module in pkgutil.iter_modules(__path__) if not module.ispkg]
    modules = [importlib.import_module(f"{__name__}.{file}") for file in files]
    return {m.VARIANTS[0].name: m.VARIANTS for m in modules if hasattr(m, "VARIANTS")}


def list_methods() -> list[Method]:
    """Each method as published, by name."""
    return [variants[0] for _, variants in sorted(_variants_by_name().items())]


def variants_of(name: str) -> tuple[Method, ...]:
    """The settings that the method's paper swept, with the one it chose first."""
    known = _variants_by_name()
    if name not in known:
        raise MethodError(f"There is no method {name!r}. Choose from: {', '.join(sorted(known))}.")
    return known[name]


def get_method(name: str, variant: str | None = None) -> Method:
    variants = variants_of(name)
    for method in variants:
        if variant in (None, method.variant):
            return method
    choices = ", ".join(method.variant for method in variants)
    raise MethodError(f"{name} has no variant {variant!r}. Choose from: {choices}.")


def named_features(sound: Sound, method: Method) -> dict[str, float | None]:
    """A sound's features and notes by name, with None for any that it does not have.

    Decode at 16,000 Hz to serve every method: each takes the sound down to its own rate.
    """
    values = method.extract(resample(sound, method.rate_hz))
    return {
        name: float(value) if math.isfinite(value) else None
        for name, value in zip(method.feature_names + method.note_names, values, strict=True)
    }
