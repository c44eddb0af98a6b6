"""Choosing a schedule from the costs of its stages. No I/O, and no knowledge of traffic."""
