"""Networks of queues in the steady state (Azaron 2006)."""

from instances.queues.network import QueueNetwork
from instances.queues.stations import Station

__all__ = ["QueueNetwork", "Station"]
