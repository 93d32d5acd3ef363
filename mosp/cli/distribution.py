"""`mosp distribution`."""

import functools
from dataclasses import dataclass
from typing import Annotated

from instances.base import arguments
from instances.base.errors import InputError
from instances.network.network import random_columns
from mosp import catalog
from mosp.cli.flags import Ends, Json, Plot, Progress, Reading, flag, given, with_groups
from mosp.cli.targets import PICTURES, check_target
from mosp.cli.terminal import say, say_json
from mosp.distribution import length_distribution

_how = functools.partial(flag, "Method")


@dataclass(frozen=True)
class Settings:
    """The arguments of `length_distribution`."""

    length: Annotated[str | None, flag("Problem", "COLUMN", "The arcs' random lengths.")] = None
    method: Annotated[
        str | None, _how("NAME", "markov-chain, the default where it applies, or simulation.")
    ] = None
    tolerance: Annotated[
        float | None, _how("NUMBER", "markov-chain: the largest error; by default 1e-12.")
    ] = None
    max_states: Annotated[
        int | None, _how("N", "markov-chain: the most states; by default 1000000.")
    ] = None
    samples: Annotated[int | None, _how("N", "simulation: how many draws; by default 100000.")] = (
        None
    )
    seed: Annotated[int | None, _how("N", "simulation: the same seed gives the same answer.")] = (
        None
    )
    threads: Annotated[int | None, _how("N", "simulation: by default all cores.")] = None


@with_groups
def distribution(
    *,
    ends: Ends,
    settings: Settings,
    paths: Annotated[
        int, flag("Output", "N", "How many of the likeliest paths to list; by default 10.")
    ] = 10,
    plot: Plot = None,
    json: Json = False,
    progress: Progress = True,
    reading: Reading,
) -> None:
    """The distribution of the shortest length over random arcs, and the likeliest paths.

    Example: mosp distribution arcs.csv --from 1 --to 5 --plot length.png
    """
    from mosp.display.distribution import as_text

    check_target(plot, reading.files or (), PICTURES)
    arguments.whole("paths", paths)
    network, options = reading.source().load(), given(settings)
    if len(columns := random_columns(network)) == 1:
        options.setdefault("length", columns[0])
    elif not (columns or settings.length or "length" in map(str.lower, network.columns)):
        raise InputError(
            "No column holds random lengths, such as exponential(mean=3). For fixed costs, "
            "run mosp solve."
        )
    source, target = catalog.find_ends(network, ends.source, ends.target)
    law = length_distribution(network, source, target, progress=progress, **options)
    document = law.to_dict(paths)
    if json:
        say_json(document)
    else:
        say(as_text(document))
    if plot and law.reachable:
        from mosp.display.pictures.figures import new_figure, save

        figure = new_figure(6.4, 4)
        law.plot(figure.add_subplot())
        save(figure, plot)
