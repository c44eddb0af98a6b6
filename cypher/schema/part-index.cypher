// Finds the members of a part. It is on our own label, so it covers nobody else's data.
CREATE INDEX roadmaint_part IF NOT EXISTS
FOR (member:Roadmaint) ON (member.part)
