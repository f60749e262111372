"""The `milkrun` command: one thin module a subcommand."""
