"""The rules of real rounds. Only problems that use them compile or run this code.

Every node of a route has a label that sums up the route up to and including it, and one that sums up the
rest (Vidal, Crainic, Gendreau and Prins 2014). To judge an insertion, the first label is extended over the
new stop to the next node, where it meets that node's second label. A reload is not a node: it belongs to the
leg on which it lies.
"""
