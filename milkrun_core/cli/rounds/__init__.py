"""The commands that plan rounds and run a day."""
