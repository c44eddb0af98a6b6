"""A plan as a web page: one offline file, or the live dashboard, from the same code."""
