"""The worker processes that carry out the runs of a comparison, on this machine or on a Dask cluster."""
