// The server's version; the store's format, which is null until the store is set up; and whether an
// earlier release has left a plan without SCHEDULES or `outdated`, or with a wrong `outdated`.
CALL dbms.components() YIELD name, versions
WHERE name = 'Neo4j Kernel'
OPTIONAL MATCH (store:RoadmaintStore)
RETURN versions[0] AS server, store.format AS format, EXISTS {
  MATCH (plan:RoadmaintPart:Plan)
  WHERE NOT EXISTS { (plan)-[:SCHEDULES]->() } OR plan.outdated IS NULL OR plan.outdated = EXISTS {
    MATCH (network:RoadmaintPart:Network {works_revision: plan.works_revision})
    WHERE coalesce(network.periods_revision, '') = coalesce(plan.periods_revision, '')
  }
} AS unmarked
