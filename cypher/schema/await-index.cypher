// An index is built in the background, and can't be used until it is online.
CALL db.awaitIndex('roadmaint_part', 300)
