"""The problems. Each module holds what users state, and the query that methods answer."""
