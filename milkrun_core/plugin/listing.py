"""The listing is in `registry.listing`."""

from milkrun_core.plugin.registry.listing import plugins as plugins
