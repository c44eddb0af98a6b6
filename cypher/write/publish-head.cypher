// Makes a staged part current. Its head takes $label.
MATCH (head:RoadmaintPart {revision: $revision})
SET head:$($label), head += $fields, head.phase = 'current', head.created = datetime()
REMOVE head.writer, head.touched
