"""Trees and nodes for people and editors: drawings, the reference and the schema."""
