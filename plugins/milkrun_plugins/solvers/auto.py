"""The default solver."""

from milkrun_plugins.solvers.labelling import Labelling


class Auto(Labelling):
    """The default: a good answer at once, then a proof where one is within reach."""

    name = "auto"
