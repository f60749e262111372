"""The built-in disturbances: what customers ask, a dispatcher decides, and drivers report."""

from milkrun_core.plugin import Fact, Request, hookimpl
from milkrun_plugins.disturbances.breakdown import Breakdown
from milkrun_plugins.disturbances.cancel import Cancel
from milkrun_plugins.disturbances.closed import Closed
from milkrun_plugins.disturbances.delay import Delay
from milkrun_plugins.disturbances.demand import NewDemand
from milkrun_plugins.disturbances.order import Order
from milkrun_plugins.disturbances.overrule import Move, Pin, Unpin
from milkrun_plugins.disturbances.progress import Failed, Progress
from milkrun_plugins.disturbances.promise import Promise
from milkrun_plugins.disturbances.relocate import Relocate
from milkrun_plugins.disturbances.retract import Retract
from milkrun_plugins.disturbances.spare import Spare
from milkrun_plugins.disturbances.traffic import Traffic
from milkrun_plugins.disturbances.window import NewWindow

MILKRUN_API = 1


@hookimpl
def milkrun_disturbances() -> list[type[Request | Fact]]:
    return [
        *(NewWindow, Relocate, Order, NewDemand, Cancel, Pin, Move, Unpin),
        *(Delay, Breakdown, Traffic, Progress, Failed, Spare, Closed, Promise, Retract),
    ]
