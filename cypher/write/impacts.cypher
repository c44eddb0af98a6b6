// What a plan's works cost alone and in pairs. $alone holds [work's position, delay], and $pairs
// holds [place in $alone, place in $alone, delay, interaction].
MATCH (plan:RoadmaintPart {revision: $revision})
WITH plan, COLLECT {
  MATCH (work:Roadmaint {part: $works_revision + '/works'})
  USING INDEX work:Roadmaint(part)
  RETURN work ORDER BY work.position
} AS works
UNWIND $alone AS row
WITH plan, row, works[row[0]] AS work
CREATE (plan)-[:HAS_IMPACT {roadmaint: true}]->(impact:Roadmaint:Impact {
  delay: row[1], position: row[0], part: $revision + '/impacts',
  plan: plan.name, network: plan.network
})-[:OF {roadmaint: true}]->(work)
WITH impact ORDER BY impact.position
WITH collect(impact) AS impacts
UNWIND $pairs AS pair
WITH impacts[pair[0]] AS one, impacts[pair[1]] AS other, pair
CREATE (one)-[:INTERACTS {
  delay: pair[2], interaction: pair[3], cuts_off: pair[2] IS NULL, roadmaint: true
}]->(other)
