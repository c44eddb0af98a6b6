"""From tables to a network: links, nodes, zones and demand."""
