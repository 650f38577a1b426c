from typing import Any

from django.contrib.admin import apps
from django.db.backends.signals import connection_created


def _prefer_indexes(connection: Any, **details: Any) -> None:
    """PostgreSQL's default is for spinning disks: it would scan thousands of pieces to find a push's twenty."""
    if connection.vendor == "postgresql":
        connection.connection.execute("SET random_page_cost = 1.1")


class AdminConfig(apps.AdminConfig):
    default_site = "inspections.site.Site"

    def ready(self) -> None:
        # Makes this project's Celery app the one that queues jobs.
        from qa import celery  # noqa: F401

        connection_created.connect(_prefer_indexes)
        super().ready()
