"""The HTTP service behind `milkrun serve`: the API, the dispatch board and the drivers' pages."""
