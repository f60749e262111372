"""The outline of each kind of result, which `report/html` draws and `report/printed.py` prints."""
