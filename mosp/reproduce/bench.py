"""Where the papers' experiments are run."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from mosp.studies import Study, running
from mosp.studies.store import Row, opened


@dataclass
class Bench:
    """Runs bundled studies, each in a store of its own in `folder`."""

    folder: Path
    full: bool
    """Whether to take the papers' own sizes, and not the quick ones."""
    rows: list[Row] = field(default_factory=list)
    """All runs so far."""

    def run(self, study: Study) -> Sequence[Row]:
        store = self.folder / f"{study.name}.sqlite"
        running.run(study, store, progress=True)
        with opened(store) as runs:
            rows = runs.rows()
        self.rows += rows
        return rows
