"""The results of the studies in words and tables, which the terminal and the pages share."""
