"""Reads and writes files: documents, sheets, matrices and missions."""
