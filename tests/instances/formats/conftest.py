import pytest

import mosp


@pytest.fixture
def save(tmp_path):
    """Write text or bytes to a file, and give its path."""

    def write(content, name="net.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def load(save):
    """Read text or bytes as `mosp.read` reads a file."""
    return lambda content, name="net.csv", **options: mosp.read(save(content, name), **options)


@pytest.fixture
def arcs():
    """A network as rows (tail, head, value, ...)."""

    def rows(network, columns=None):
        ends = (network.nodes.take(end) for end in (network.tails, network.heads))
        cells = (network.column(name).tolist() for name in columns or network.columns)
        return list(zip(*ends, *cells, strict=True))

    return rows
