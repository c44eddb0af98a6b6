// A batch of relationships, as [source's key, type, target's key, properties].
UNWIND $rows AS row
MATCH (source) WHERE elementId(source) = row[0]
MATCH (target) WHERE elementId(target) = row[2]
CREATE (source)-[ours:$(row[1])]->(target)
SET ours = row[3], ours.roadmaint = true
