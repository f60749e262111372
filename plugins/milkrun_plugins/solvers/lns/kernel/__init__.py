"""The compiled part of the search. Its functions work on the arrays that `state` describes."""
