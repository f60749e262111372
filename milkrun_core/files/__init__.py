"""Reading and writing files: documents, sheets, matrices and missions."""
