"""The one view of a plan, which stands behind the terminal, the report, the exports, the board and the phone.

`model` has its types, `build` makes it, and `words` puts its parts into words. `sheet` turns a route into
the lines that its driver gets, and `changes` says how a route differs from an earlier one.
"""
