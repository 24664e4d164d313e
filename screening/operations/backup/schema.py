"""The tables as a set of migrations left them, whatever today's models say.

So a backup can be taken before an upgrade's migration, and restored by any later version.
"""

from collections.abc import Iterable

from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.models import Model

from screening.core.refusal import Refusal

Migrations = set[tuple[str, str]]


def applied_migrations() -> Migrations:
    loader = MigrationLoader(connection)
    return set(loader.applied_migrations) & set(loader.graph.nodes)


def models_after(migrations: Migrations) -> list[type[Model]]:
    loader = MigrationLoader(connection)
    if unknown := migrations - set(loader.graph.nodes):
        names = ", ".join(sorted(".".join(key) for key in unknown))
        raise Refusal("newer_backup", f"This backup is from a newer Lubdub, which has {names}.")
    if not migrations:
        return []
    state = loader.project_state(_latest(loader, migrations))  # type: ignore[arg-type]
    models = state.apps.get_models(include_auto_created=True)
    return [model for model in models if model._meta.managed and not model._meta.proxy]


def migrate_to(migrations: Migrations) -> None:
    executor = MigrationExecutor(connection)
    executor.migrate(_latest(executor.loader, migrations))


def _latest(
    loader: MigrationLoader, migrations: Iterable[tuple[str, str]]
) -> list[tuple[str, str]]:
    """Those that no other in the set builds on."""
    earlier = {parent.key for key in migrations for parent in loader.graph.node_map[key].parents}
    return sorted(set(migrations) - earlier)
