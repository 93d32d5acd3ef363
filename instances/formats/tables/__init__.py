"""Tables with a row for each arc: CSV, edge lists and workbooks, as people save them."""
