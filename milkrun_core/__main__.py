"""`python -m milkrun_core` is the `milkrun` command."""

from milkrun_core.cli.main import main

if __name__ == "__main__":
    main()
