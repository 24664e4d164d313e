from importlib import import_module

from django.apps import AppConfig


class OperationsConfig(AppConfig):
    name = "screening.operations"

    def ready(self) -> None:
        import_module("screening.operations.checks")
