"""Networks, works and plans in Neo4j."""

from roadmaint.store.networks import StoredNetwork
from roadmaint.store.shipped import Parameter, ShippedQuery, shipped_queries
from roadmaint.store.store import Store

__all__ = ["Parameter", "ShippedQuery", "Store", "StoredNetwork", "shipped_queries"]
