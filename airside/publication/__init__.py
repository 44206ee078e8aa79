"""A route set as an aerodrome would publish it: a table, shapes for a map, and charts."""
