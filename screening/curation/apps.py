from importlib import import_module

from django.apps import AppConfig


class CurationConfig(AppConfig):
    name = "screening.curation"

    def ready(self) -> None:
        import_module("screening.curation.wiring")
