// A network's classes of vehicle, in file order.
MATCH (class:Roadmaint {part: $revision + '/classes'})
USING INDEX class:Roadmaint(part)
RETURN properties(class) AS class ORDER BY class.position
