"""Works out how to read the sheet of orders: its columns, its rows and its times."""
