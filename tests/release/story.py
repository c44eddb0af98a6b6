"""What a release is asked to do when it is recorded. Each recording keeps its own copy.

All data is invented. Demand differs from stage to stage, so that no two schedules tie.

`city` has periods, classes and turns, `town` has a placed register and compact demand, and
`village` has no dates. Their works and calendars take whole stages or booked hours, far from any
change of the clocks. Only `lane` has a duration that is part of a stage, so that a correction to
how such work is counted changes little else.
"""

import shlex

_LINKS = """\
1,1,5,900,7,North Road
2,1,12,700,8,Mill Lane
3,4,5,700,9,West Way
4,4,9,900,14,Ring Road
5,5,6,800,5,High Street
6,5,9,600,9,Café Row
7,6,7,900,5,High Street
8,6,10,500,13,Church Street
9,7,8,300,5,High Street
10,7,11,400,9,Station Road
11,8,2,700,10,East Way
12,9,10,700,10,Ring Road
13,9,13,600,9,South Road
14,10,11,700,8,Ring Road
15,11,2,700,9,Park Road
16,11,3,700,8,Dock Road
17,12,6,300,7,Market Street
18,12,8,700,15,Mill Lane
19,13,3,700,11,South Road
"""
_GRID = {1: (1, 3), 2: (5, 1), 3: (4, 0), 4: (0, 2), 5: (1, 2), 6: (2, 2), 7: (3, 2), 8: (4, 2)}
_GRID |= {9: (1, 1), 10: (2, 1), 11: (3, 1), 12: (2, 3), 13: (2, 0)}
_ROADS = {
    "links.csv": "link_id,from_node,to_node,capacity,free_flow_time,name\n" + _LINKS,
    "nodes.csv": "node_id,x,y\n" + "".join(f"{n},-1.0{x},52.0{y}\n" for n, (x, y) in _GRID.items()),
    "demand.csv": "origin,destination,trips\n1,2,400\n1,3,800\n4,2,600\n4,3,200\n",
}
_PERIODS = "period,days,hours,demand_factor,demand\nam,Mon-Fri,07:00-10:00,1,\n"
_BOOKED = (
    "work_id,name,link_id,capacity_factor,start,end,duration,fixed,external,working_days,"
    "working_hours,option,crews,cost,not_with,closed_to\n"
    "A,Bridge deck,6,0,2027-05-03,2027-05-09,,,,,,,2,900,,\n"
    "B,=Resurfacing,9,0.5,2027-05-18,2027-05-20,,,,Mon-Fri,07:00-17:00,,1,200,,\n"
    "C,Sewer,12,0,2027-05-17,,1 week,,,,,close,1,400,F,\n"
    "C,Sewer,12,0.6,2027-05-17,,2 weeks,,,,,half,1,700,F,\n"
    "D,Gas leak,18,0.4,2027-05-11 08:30,2027-05-12 17:00,,,yes,,,,,,,\n"
    "E,Weak bridge,17,,2027-05-17,2027-05-23,,yes,,,,,1,50,,truck\n"
    "F,Signals,14,0.3,,,1,,,,,,1,300,,\n"
    "G,Next year,2,0.5,2028-05-01,2028-05-07,,yes,,,,,1,10,,\n"
)

FILES = {
    **{f"{place}/{name}": text for place in ("city", "town") for name, text in _ROADS.items()},
    "city/periods.csv": (
        _PERIODS + "pm,Mon-Fri,16:00-19:00,0.9,pm.csv\nnight,Mon-Sun,22:00-05:00,0.3,\n"
    ),
    "city/pm.csv": "origin,destination,trips\n1,2,700\n1,3,450\n4,2,300\n4,3,550\n",
    "classes.csv": "class,pce,demand_factor,value_of_time\ncar,1,0.9,\ntruck,2.5,0.1,32\n",
    "turns.csv": (
        "from_node,via_node,to_node,penalty,banned,closed_to\n"
        "1,5,6,0.5,,\n12,6,10,,yes,\n6,7,11,,,truck\n"
    ),
    "booked.csv": _BOOKED.replace("Signals,14,0.3,", "Signals,14,0.3,2027-05-24"),
    "overrun.csv": _BOOKED.replace("2027-05-03,2027-05-09", "2027-05-03,2027-05-16"),
    "calendar.csv": (
        "start,end,demand_factor,embargo\n"
        "2027-05-10,2027-05-16,0.9,\n2027-05-17,2027-05-23,1.1,\n"
        "2027-05-24,2027-05-30,0.8,\n2027-05-31,2027-06-06,0.7,yes\n"
    ),
    "ours.csv": "work_id,start,option\nB,2027-05-25,\nC,1,half\nF,5,as given\n",
    "register.csv": (
        "Permit,name,street,from_street,to_street,geometry,direction,capacity_factor,start,end\n"
        "P1,Water main,High Street,Church Street,Station Road,,forward,0.4,2027-05-17,2027-05-23\n"
        'P2,Kerbs,Ring Road,,,"LINESTRING(-1.01 52.01,-1.02 52.01)",forward,0.5,'
        "2027-05-10,2027-05-23\n"
        "P3,Trench,Station Road,,,POINT(-1.03 52.015),,0.6,2027-05-18,2027-05-21\n"
        "P4,Lamp,Orchard Close,Pear Walk,Plum Walk,,,0.5,2027-05-03,2027-05-09\n"
    ),
    "mapping.toml": '[columns]\nwork_id = "Permit"\n',
    "counts.csv": "link_id,count\n1,760\n4,420\n18,330\n",
    "village/links.csv": (
        "link_id,from_node,to_node,capacity,free_flow_time,b,power,length,toll,"
        "vdf,alpha,tau,lanes\n"
        "in,a,b,500,60,0.2,3,1.5,2,,,,2\nround,a,b,300,70,,,2.5,,conical,4,,1\n"
        "out,b,c,900,30,,,1,,akcelik,90,0.4,2\nover,a,c,200,140,,,4,,,,,1\n"
    ),
    "village/demand.csv": "origin,destination,trips\na,c,600\na,b,100\n",
    "village/works.csv": (
        "work_id,link_id,from_node,via_node,to_node,capacity_factor,extra_time,duration,"
        "earliest_start,latest_end,after,starts_with\n"
        "X,in,,,,0.5,,2,,3,,\nY,out,,,,0,,1,2,,X,\nZ,over,,,,,20,1,,,,X\n"
    ),
    "closed.csv": "work_id,link_id,capacity_factor\nX,in,0.5\nY,out,0\nY,over,0\n",
    "stages.csv": (
        "stage,demand_factor,max_concurrent,crews,budget\n1,1.1,,3,\n2,0.9,2,,\n3,0.8,,,50\n"
    ),
    "costs.csv": "works,cost\n,100\nX,130\nY,170\nX+Y,185\n",
    "ban.csv": "work_id,from_node,via_node,to_node\nT,1,5,9\n",
    "lane/links.csv": (
        "link_id,from_node,to_node,capacity,free_flow_time\nin,a,b,500,6\nby,a,b,300,9\n"
    ),
    "lane/demand.csv": "origin,destination,trips\na,b,600\n",
    "lane/periods.csv": _PERIODS,
    "lane/works.csv": (
        "work_id,link_id,capacity_factor,start,duration,working_hours\n"
        "L,in,0.5,2027-05-07,4 working days,07:00-17:00\n"
    ),
    "bad.csv": "work_id,link_id\nA,99\n",
}

_EXACT = "--gap 1e-12 --workers 1"
_DATED = f"--calendar calendar.csv --start 2027-05-03 --stage-days 7 --stages 5 {_EXACT}"
_CITY = f"--network city {_DATED} -V 3 --crews 4 --budget 2000 --value-of-time 15 --currency £"
_OFFER = "--offer nights=2,1.5"
_VILLAGE = f"--network village -V 2 {_EXACT}"
SPRING = f"plan {_CITY} --objective money --max-moves 2 --move-cost 5 --max-shift 14"

WRITES = [
    "load city --works ban.csv --classes classes.csv --turns turns.csv --time-zone Europe/London",
    f"plan --network city -V 1 --name old {_EXACT}",
    f"load --name city --works overrun.csv {_OFFER} --check",
    f"load --name city --works booked.csv {_OFFER} --date-order dmy --decimal point",
    f"evaluate {_CITY} --name booked",
    f"load --name city --works overrun.csv {_OFFER}",
    f"{SPRING} --name spring",
    "why spring Sewer --workers 1",
    f"plan --from spring --as-of 2027-05-05 --pin B=2027-05-11 --name summer {_EXACT}",
    f"evaluate ours.csv {_CITY} --name ours",
    "assign --network city --select-link 7 --gap 1e-12",
    "load town --compact-demand --crs EPSG:4326 --time-zone Europe/London --centroids 1-4",
    "place register.csv --network town --mapping mapping.toml -o placed.csv",
    "load --name town --works register.csv --column work_id=Permit --skip-bad",
    f"plan --network town {_DATED} -V 2 --name placed --method stage-graph --sweep",
    "why placed P1 --workers 1",
    "load village --time-unit seconds --toll-factor 1.5 --distance-factor 2 --works closed.csv",
    f"plan {_VILLAGE} --costs costs.csv --objective total --name priced",
    f"plan {_VILLAGE} --calendar stages.csv --stages 2 --cut-off-penalty 900 --name cut",
    "load --name village --works village/works.csv",
    f"plan {_VILLAGE} --calendar stages.csv --stages 4 --method search --max-equilibria 200",
    "load lane",
    f"evaluate --network lane --stages 2 --name days {_EXACT}",
    "load lane --name spare --periods typical --demand-hours 2",
    "delete spare",
    "load --name city --works bad.csv",
    f"plan --network town {_DATED} -V 1 --max-moves 0",
    f"{SPRING} --name spring",
]
_OF_BOTH = ("optimal-schedule", "plan-works", "interactions", "who-is-hit", "moves", "why")
_OF_SPRING = ("check-optimal", "flow-changes", "network-map", "options", "period-delays")
_ENDINGS = ("csv", "xlsx", "json", "ics", "wzdx.json")
READS = [
    "list",
    *(f"show {plan}" for plan in ("old", "booked", "summer", "placed", "priced", "cut", "days")),
    "show spring --value-of-time 20",
    "show absent",
    "compare booked spring --value-of-time 12",
    "compare spring ours",
    "why summer A --workers 1",
    *(f"query {name} --param plan={plan}" for plan in ("spring", "placed") for name in _OF_BOTH),
    *(f"query {name} --param plan=spring" for name in _OF_SPRING),
    "query stage-graph --param plan=placed --param limit=5",
    "query alternatives --param plan=placed --param percent=10",
    "query price-together --param plan=placed --param work_a=P1 --param work_b=P2",
    "query link-restricted --param plan=spring --param link=17",
    "query link-restricted --param plan=old --param link=1",
    "query traffic-gains --param plan=placed --param stage=4 --param limit=19",
    "query street-works --param plan=spring --param street=ring --param from=2027-05-10",
    "query work-history --param network=city --param work=C",
    "query select-link --param network=city --param link=7",
    *(f"query trips-from --param network={name} --param origin=1" for name in ("city", "town")),
    "query 'MATCH (w:Work {network: $n}) WHERE w.start >= $day RETURN w.id AS id, w.end AS end, "
    "w.start_time AS time, w.fixed AS fixed ORDER BY id' --param n=city --param day=2027-05-10",
    "query 'MATCH (w:Work {retired: true}) RETURN w.id AS id, w.network AS network ORDER BY id'",
    *(f"export spring -o out.{ending}" for ending in _ENDINGS),
    *(f"export placed -o out.{ending}" for ending in ("geojson", "wzdx.json")),
    "report old --output out.html",
    "assign --network city --works A,C:half --period pm --gap 1e-12",
    "assign --network town --counts counts.csv --gap 1e-12 -o flows.csv",
    "assign --network village --system-optimum --works Y --gap 1e-12",
    f"best-set --network town -V 2 --top 2 --method enumerate {_EXACT}",
]
ROUTES = [
    *("/", "/plan?plan=old", "/plan?plan=spring", "/plan?plan=placed", "/plan?plan=days"),
    *("/compare?first=booked&second=spring", "/plan?plan=absent"),
    *("/api/networks", "/api/plans", "/api/plan?plan=summer", "/api/plan"),
    "/api/compare?first=priced&second=cut",
    "/api/queries/period-delays?plan=summer",
    "/api/queries/link-restricted?plan=spring&link=99",
    "/api/queries/absent",
]


def lines(commands):
    return list(map(shlex.split, commands))
