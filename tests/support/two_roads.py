"""A network on which every delay can be worked out by hand, since no link is ever congested.

Closing `bridge` costs 100 trips 3 minutes each. Closing `spur` cuts 40 trips off.
"""

from support.commands import printed, write

AN_HOUR_CLOSED = 300


def load(folder, *works, periods=True, flags=()):
    (city := folder / "city").mkdir(exist_ok=True)
    write(
        city / "links.csv",
        "link_id,from_node,to_node,capacity,free_flow_time,b,name",
        "bridge,1,2,900,4,0,Old Bridge",
        "ring,1,2,900,7,0,Ring Road",
        "spur,2,3,900,2,0,Farm Lane",
    )
    write(city / "nodes.csv", "node_id,lon,lat", "1,-1.5,52.4", "2,-1.49,52.4", "3,-1.48,52.4")
    write(city / "demand.csv", "origin,destination,trips", "1,2,100", "2,3,40")
    write(folder / "week.csv", "period,days,hours,demand_factor", "all,Mon-Sun,00:00-24:00,1")
    week = ("--periods", folder / "week.csv") if periods else ()
    register = write(folder / "works.csv", *works)
    return printed("load", city, "--works", register, "--replace", *week, *flags)
