from importlib import import_module

from django.apps import AppConfig
from django.conf import settings
from django.core import checks

SETTING_RANGES = {
    "REVIEW_READERS": (1, 2),
    "REVIEW_SAMPLE_SHARE": (0, 1),
    "REVIEW_KNOWN_ANSWER_SHARE": (0, 1),
    "REVIEW_LEASE_MINUTES": (2, 1440),
}


class ReviewConfig(AppConfig):
    name = "screening.review"

    def ready(self) -> None:
        import_module("screening.review.wiring")
        checks.register(check_settings)


def check_settings(**options: object) -> list[checks.CheckMessage]:
    return [
        checks.Error(f"LUBDUB_{name} must be from {low} to {high}.", id="review.E001")
        for name, (low, high) in SETTING_RANGES.items()
        if not low <= getattr(settings, name) <= high
    ]
