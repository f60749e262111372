"""The internal routes under /board, which only the pages in `static` call."""
