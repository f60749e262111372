"""The files as pydantic models, and the errors that bad ones raise."""
