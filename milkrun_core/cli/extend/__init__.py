"""The commands for authors of plugins and of files."""
