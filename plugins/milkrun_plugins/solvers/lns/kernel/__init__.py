"""The compiled part of the search: one move a function, over the arrays of `state`."""
