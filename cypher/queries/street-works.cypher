// What a plan has on a street between two dates, both included.
//
// A work with phases is listed if a phase on that street meets the dates.
// A plan without dates lists all its works on that street.
//
// $plan (plan): the plan's name
// $street (street): the street's name or part of it, in any case
// $from (date, default 1900-01-01): the first day
// $to (date, default 2999-12-31): the last day
MATCH (:RoadmaintPart:Plan {name: $plan})-[slot:SCHEDULES {roadmaint: true}]->(work)
      -[restricts:RESTRICTS {roadmaint: true}]->(link)
WHERE toLower(link.name) CONTAINS toLower($street)
  AND coalesce(restricts.option = slot.option, true)
WITH *, [at IN range(0, size(coalesce(slot.phases, [])) - 1) WHERE slot.phases[at] = restricts.phase][0] AS at
WHERE coalesce(coalesce(slot.phase_start_dates[at], slot.start_date) <= date($to)
               AND coalesce(slot.phase_end_dates[at], slot.end_date) >= date($from), true)
RETURN work.id AS work, work.name AS name, slot.start AS start, slot.start_date AS start_date,
       slot.end_date AS end_date, collect(DISTINCT link.name) AS streets,
       min(restricts.capacity_factor) AS capacity_factor
ORDER BY start, work
