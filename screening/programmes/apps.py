from importlib import import_module

from django.apps import AppConfig


class ProgrammesConfig(AppConfig):
    name = "screening.programmes"

    def ready(self) -> None:
        import_module("screening.programmes.wiring")
