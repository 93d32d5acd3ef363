"""Experiments over instances, problems and methods, run on Dask and kept in SQLite.

`study` reads the tables, `planning` lists the runs, `cluster` deals them to workers, `supervising`
watches the `child` process that does each, and `store` commits them with their verdicts.
"""

from mosp.studies.study import Study

__all__ = ["Study"]
