"""What a release is asked to do when it is recorded. Each recording keeps its own copy.

Demand differs from stage to stage, so that no two schedules tie.
"""

import shlex

_LINKS = """\
1,1,5,900,7,North Road
2,1,12,700,8,Mill Lane
3,4,5,700,9,
4,4,9,900,14,Ring Road
5,5,6,800,5,High Street
6,5,9,600,9,Café Row
7,6,7,900,5,High Street
8,6,10,500,13,
9,7,8,300,5,High Street
10,7,11,400,9,
11,8,2,700,10,
12,9,10,700,10,Ring Road
13,9,13,600,9,
14,10,11,700,8,Ring Road
15,11,2,700,9,
16,11,3,700,8,
17,12,6,300,7,
18,12,8,700,15,Mill Lane
19,13,3,700,11,
"""
_PLACES = {1: (1, 3), 2: (5, 1), 3: (4, 0), 4: (0, 2), 5: (1, 2), 6: (2, 2), 7: (3, 2), 8: (4, 2)}
_PLACES |= {9: (1, 1), 10: (2, 1), 11: (3, 1), 12: (2, 3), 13: (2, 0)}

FILES = {
    "town/links.csv": "link_id,from_node,to_node,capacity,free_flow_time,name\n" + _LINKS,
    "town/nodes.csv": "node_id,x,y\n" + "".join(f"{n},{x},{y}\n" for n, (x, y) in _PLACES.items()),
    "town/demand.csv": "origin,destination,trips\n1,2,400\n1,3,800\n4,2,600\n4,3,200\n",
    "village/links.csv": (
        "link_id,from_node,to_node,capacity,free_flow_time,b,power,length,toll,geometry\n"
        'in,a,b,500,60,0.2,3,1.5,2,"LINESTRING(0 0,1 1,2 0)"\n'
        "round,a,b,300,90,,,2.5,,\nout,b,c,900,30,,,1,,\n"
    ),
    "village/demand.csv": "origin,destination,trips\na,c,600\na,b,100\n",
    "village/works.csv": "work_id,link_id,capacity_factor\nX,in,0.5\nY,out,0\n",
    "first.csv": "work_id,link_id\nA,6\nB,9\nC,12\nD,18\n",
    "second.csv": (
        "work_id,name,link_id,capacity_factor,extra_time,duration,earliest_start,latest_end,"
        "crews,cost,after,not_with,starts_with\n"
        "A,Bridge deck,6,0,,2,,2027-04-04,2,90,,,\n"
        "B,=Resurfacing,9,0.5,,1,2,,1,20,A,,\n"
        "B,,7,0.7,,,,,,,,,\n"
        "C,Sewer,12,,3,1,2027-03-08,5,0.5,15.5,,D,\n"
        "D,,18,0.4,,2,,,1,0,,,\n"
        "E,Signals,3,0.6,1,1,,,1,5,,,D\n"
    ),
    "calendar.csv": (
        "stage,demand_factor,max_concurrent,crews,budget\n"
        "1,1.1,,,\n2,0.9,3,,\n3,1.05,,3,\n4,0.8,,,80\n5,1.2,,,\n"
    ),
    "ours.csv": "work_id,start\nA,1\nB,2\nC,3\nD,3\nE,3\n",
    "costs.csv": "works,cost\n,100\nX,130\nY,170\nX+Y,185\n",
    "bad.csv": "work_id,link_id\nA,99\n",
}

_EXACT = "--gap 1e-12 --workers 1"
_TOWN = f"--network town --calendar calendar.csv {_EXACT}"
_DATED = f"{_TOWN} --stages 5 --start 2027-03-01 --stage-days 7 --crews 4 --budget 100"
_VILLAGE = "village --time-unit seconds --toll-factor 1.5 --distance-factor 2"
SPRING = f"plan {_DATED} -V 2 --value-of-time 15 --seed 3 --time-limit 60"

WRITES = [
    "load town --works first.csv --check",
    "load town --works first.csv --centroids 1-4",
    f"plan {_TOWN} -V 2 --name old --method stage-graph",
    "load --name town --works second.csv --date-order dmy --decimal point --encoding cp1252",
    f"{SPRING} --name spring --sweep",
    f"evaluate ours.csv {_DATED} -V 2 --name ours",
    f"load {_VILLAGE} --demand-factor 2 --default-b 0.1 --default-power 2",
    f"plan --network village -V 2 --cut-off-penalty 900 {_EXACT}",
    f"load {_VILLAGE} --replace",
    "plan --network village -V 2 --costs costs.csv --objective total --name priced",
    "plan --network village -V 2 --costs costs.csv --method recurrence --name greedy",
    "delete --plan greedy",
    "load town --name spare",
    "delete spare",
    "load --name town --works bad.csv",
    f"plan {_TOWN} --start 2027-03-01 -V 1 --stages 3",
    f"{SPRING} --name spring",
]
_PLANS = ("old", "spring", "ours", "priced", "village-plan-1")
_QUERIES = ("optimal-schedule", "plan-works", "interactions", "network-map", "who-is-hit")
READS = [
    "list",
    *(f"show {plan}" for plan in _PLANS),
    "show spring --value-of-time 20",
    "show absent",
    "compare ours spring --value-of-time 12",
    *(f"query {query} --param plan={plan}" for plan in _PLANS[:3] for query in _QUERIES),
    *(f"query {query} --param plan=spring" for query in ("check-optimal", "flow-changes")),
    "query stage-graph --param plan=spring --param limit=5",
    "query alternatives --param plan=old --param percent=40",
    "query price-together --param plan=old --param work_a=B --param work_b=D",
    "query link-restricted --param plan=spring --param link=9",
    "query traffic-gains --param plan=spring --param stage=2 --param limit=2",
    "query 'MATCH (w:Work {network: $n}) RETURN w.id AS id, w.duration AS stages, "
    "w.latest_end AS latest, w.after AS after ORDER BY id' --param n=town",
    "query 'MATCH (w:Work {retired: true}) RETURN w.id AS id, w.network AS network ORDER BY id'",
    *(f"export spring -o out.{ending}" for ending in ("csv", "xlsx", "json", "ics", "geojson")),
    "report old --output out.html",
    "assign --network town --works A,C --gap 1e-12",
    "assign --network village --system-optimum --works Y --cut-off-penalty 50 --gap 1e-12",
    f"best-set --network town -V 2 --top 2 --method enumerate {_EXACT}",
]
ROUTES = [
    *("/", "/plan?plan=old", "/compare?first=ours&second=spring", "/plan?plan=absent"),
    *("/api/networks", "/api/plans", "/api/plan?plan=spring", "/api/plan"),
    "/api/compare?first=ours&second=spring",
    "/api/queries/who-is-hit?plan=spring&stage=2",
    "/api/queries/absent",
]


def lines(commands):
    return list(map(shlex.split, commands))
