"""Plugins that look installed: a module and its metadata in a folder that is put on the path."""

from textwrap import dedent

PREAMBLE = """
from milkrun_core.plugin import *

def solver(called):
    class Idle(Solver):
        '''Serves [/bold] nobody.'''
        name = called
        def solve(self, problem, budget):
            return Solution(Status.TIMED_OUT)
    return Idle
"""


def offering(classes):
    """The text of a hook that returns the expression `classes`."""
    return f"\n@hookimpl\ndef milkrun_solvers():\n    return {classes}\n"


def install(folder, name, code, target=""):
    """Make `code` the plugin `name` of the distribution `acme-NAME`, version 2.5."""
    (folder / f"acme_{name}.py").write_text(PREAMBLE + dedent(code))
    info = folder / f"acme_{name}-2.5.dist-info"
    info.mkdir()
    (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: acme-{name}\nVersion: 2.5\n")
    (info / "entry_points.txt").write_text(f"[milkrun]\n{name} = acme_{name}{target}\n")
