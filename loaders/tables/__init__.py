"""What every kind of input shares: headings, cells, units and messages."""
