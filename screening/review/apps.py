from importlib import import_module

from django.apps import AppConfig


class ReviewConfig(AppConfig):
    name = "screening.review"

    def ready(self) -> None:
        import_module("screening.review.wiring")
