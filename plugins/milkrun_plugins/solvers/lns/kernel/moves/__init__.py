"""The changes that a trial makes to the routes."""
