"""Alembic migrations. A file in versions/ is named after its revision, a number that counts up: 0001_tables.py."""

from .schema import check_schema, current_revision, head_revision, upgrade

__all__ = ["check_schema", "current_revision", "head_revision", "upgrade"]
