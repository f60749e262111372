"""Writes a working plugin project for an author to start from."""

from milkrun_core.cli.skeleton.project import Project, new_plugin

__all__ = ["Project", "new_plugin"]
