// The server's version, and the store's format: null until the store is set up.
CALL dbms.components() YIELD name, versions
WHERE name = 'Neo4j Kernel'
OPTIONAL MATCH (store:RoadmaintStore)
RETURN versions[0] AS server, store.format AS format
