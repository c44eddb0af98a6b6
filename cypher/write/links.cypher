// A batch of links, as [tail's key, head's key, properties].
UNWIND $rows AS row
MATCH (tail) WHERE elementId(tail) = row[0]
MATCH (head) WHERE elementId(head) = row[1]
CREATE (tail)-[:OUT {roadmaint: true}]->(link:Roadmaint)-[:IN {roadmaint: true}]->(head)
SET link = row[2], link += $shared
