"""The columns of a works file, and the signs that an unread one matters."""

import re

from roadmaint.loaders.places.compass import is_direction
from roadmaint.loaders.programme.closures import is_closure
from roadmaint.loaders.tables import units
from roadmaint.loaders.tables.cells import is_date
from roadmaint.loaders.tables.hours import is_days
from roadmaint.loaders.tables.schema import CUBE_ENDS, FROM_NODE, TO_NODE, Concern, Schema


def _both_orders(noun: str, senses: str) -> str:
    return " ".join(f"{noun}_{sense} {sense}_{noun}" for sense in senses.split())


SEVERITY = ("capacity_factor", "capacity_lost", "lanes_closed", "lanes_open", "closure")
PLACE = ("geometry", "x", "y", "street", "from_street", "to_street")
REVIEW = ("confidence", "doubt", "placed_as")  # what `place` adds to the file that it writes
BY_DAY = tuple(
    f"hours_{day}day" for day in ("mon", "tues", "wednes", "thurs", "fri", "satur", "sun")
)
_CLOCK = re.compile(
    r"\d\d?[:.]\d\d ?[-–]|(mon|tue|wed|thu|fri|sat|sun)\w* ?[-–,]|nights?$|weekends?$", re.I
)


def _is_time(text: str) -> bool:
    return is_date(text) or bool(_CLOCK.match(text) or units.split(text, "span")[1])


def _is_severity(text: str) -> bool:
    return text.endswith("%") or (
        is_closure(text)
        and text.casefold() not in ("open", "none", "all", "closed", "complete", "priority")
    )


WORKS = Schema(
    "works",
    {
        "work_id": "work id project project_id job job_id | ref reference work_ref works_ref "
        "work_reference works_reference works_id job_ref permit_ref permit_reference "
        "permit_reference_number scheme_id "
        "scheme_ref",
        "link_id": "link edge_id",
        "from_node": FROM_NODE,
        "to_node": TO_NODE,
        "via_node": "via_node_id",
        "geometry": "wkt | shape geom the_geom works_location_coordinates activity_coordinates",
        "x": "lon longitude lng | long easting x_coord",
        "y": "lat latitude | northing y_coord",
        "street": "street_name road_name | road roadway roadway_name on_street location",
        "from_street": "| from_road beginning_cross_street",
        "to_street": "| to_road ending_cross_street",
        "name": "work_name project_name label title | scheme_name job_name works_name",
        "both_directions": "both_ways two_way bidirectional",
        "direction": "| directions direction_of_travel directions_affected",
        "capacity_factor": "capacity_left remaining_capacity | cap_factor capacity_remaining "
        + _both_orders("capacity", "available retained residual"),
        "capacity_lost": "capacity_reduction | reduction reduction_in_capacity lost_capacity "
        + _both_orders("capacity", "loss removed closed"),
        "lanes_closed": "closed_lanes | lane_closed lanes_lost lanes_blocked lanes_taken",
        "lanes_open": "open_lanes | lanes_left " + _both_orders("lanes", "remaining available"),
        "total_lanes": "lanes_total | existing_lanes normal_lanes",
        "closure": "closure_type | type_closure road_closed road_closure full_closure closed "
        "traffic_management traffic_management_type tm tm_type lanes_affected",
        "closed_to": "| banned_classes barred_classes",
        "extra_time": "added_time additional_time",
        "duration": "stages | days weeks months nights shifts planned_duration estimated_duration",
        "start": "start_date booked_start | start_stage planned_start planned_start_date begins "
        "proposed_start_date date_from from_date starts",
        "end": "end_date booked_end | end_stage finish finish_date planned_end planned_end_date "
        "planned_finish proposed_end_date date_to to_date until ends",
        "start_time": "",
        "end_time": "finish_time",
        "working_days": "work_days days_of_week days_worked | working_pattern",
        "working_hours": "work_hours hours_of_work | hours working_times closure_hours "
        "closure_times schedule_everyday",
        **{name: f"| schedule_{name[6:]} {name[6:]}_hours" for name in BY_DAY},
        "option": "| alternative variant",
        "phase": "| phase_name phase_id phase_number",
        "fixed": "| locked",
        "external": "| third_party",
        "earliest_start": "earliest not_before | earliest_start_date earliest_date no_earlier_than",
        "latest_end": "latest latest_finish deadline due due_date | latest_end_date "
        "latest_finish_date finish_by complete_by no_later_than",
        "crews": "crew | gangs crews_needed crews_required",
        "cost": "| total_cost estimated_cost cost_estimate",
        "after": "predecessor predecessors depends_on | dependencies dependency follows "
        "must_follow prerequisites",
        "not_with": "| conflicts_with clashes_with not_together_with",
        "starts_with": "| start_with",
        **dict.fromkeys(REVIEW, ""),
    },
    required=(),
    numeric=("capacity_factor", "capacity_lost", "extra_time", "duration", "crews", "cost"),
    strict=True,
    measured={
        **dict.fromkeys(("capacity_factor", "capacity_lost"), "share"),
        "extra_time": "time",
        "duration": "span",
        "cost": "money",
    },
    rare=(
        "start",
        "end",
        "start_time",
        "end_time",
        "fixed",
        "direction",
        "total_lanes",
        "closure",
        "option",
        "phase",
        "via_node",
        "closed_to",
        *PLACE,
        *BY_DAY,
        *REVIEW,
    ),
    any_of=PLACE,
    dated=("start", "end", "earliest_start", "latest_end"),
    keys=("link_id", "from_node", "to_node", "geometry", "x", "street"),
    paired=CUBE_ENDS,
    unless=(
        *((name, is_date, "start") for name in ("from_node", "start_time")),
        *((name, is_date, "end") for name in ("to_node", "end_time", "closed_to")),
        ("duration", is_days, "working_days"),
    ),
    concerns=(
        Concern(
            "how much of the road is closed",
            r"cap\w*|factor|lanes?|clos\w+|shut|block(ed|age)|severity|impact|restrict\w*|reduc\w+"
            r"|traffic|width|carriageway|occupancy|speed|delay|disruption|extent",
            _is_severity,
            (*SEVERITY, "extra_time"),
            settled_by=SEVERITY,
        ),
        Concern(
            "which way",
            r"direction\w*|dir|bound|ways?|oneway",
            is_direction,
            ("direction", "both_directions"),
            settled_by=("direction", "both_directions"),
        ),
        Concern(
            "when",
            r"dates?|start\w*|begin\w*|commenc\w+|end\w*|finish\w*|completion|until|days?|weeks?"
            r"|wks?|months?|hours?|hrs|times?|timing|when|nights?|weekends?|window|stage|period"
            r"|schedule\w*|duration|embargo\w*|booked|earliest|latest|deadline|shifts?",
            _is_time,
            (
                "start",
                "end",
                "duration",
                "working_days",
                "working_hours",
                "earliest_start",
                "latest_end",
            ),
        ),
        Concern(
            "a rule",
            r"depend\w+|predecessors?|successors?|prereq\w*|before|after|preced\w+|follow\w*|blocks"
            r"|conflicts?|clash\w*|together|with|concurrent\w*|simultaneous\w*|constraints?|avoid"
            r"|fixed|locked|movable|moveable|flexible|external|emergency|options?",
            None,
            ("after", "not_with", "starts_with", "fixed", "external", "option"),
        ),
        Concern(
            "where",
            r"street|road|location|route|site|address|section|junction|chainage|links?|nodes?"
            r"|geometry|wkt|lat\w*|lon\w*|easting|northing|x|y|usrn",
            None,
            ("link_id", "from_node", "to_node", *PLACE),
            settled_by=("link_id", "from_node", "geometry", "x", "from_street"),
        ),
    ),
)
