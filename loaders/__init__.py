"""Read files into model objects.

Each file format is turned into a `Table`. The modules for links, demand, nodes, works and costs
validate tables and never see a format, so a new format needs only a new way to make one.
"""

from roadmaint.loaders.city import City, load_city
from roadmaint.loaders.programme.costs import load_costs
from roadmaint.loaders.programme.works import LoadedWorks, load_works
from roadmaint.options.loading import LoadOptions

__all__ = ["City", "LoadOptions", "LoadedWorks", "load_city", "load_costs", "load_works"]
