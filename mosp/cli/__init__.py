"""The command line: one module for each command, over shared flags and one way to print."""

from mosp.cli.app import main

__all__ = ["main"]
