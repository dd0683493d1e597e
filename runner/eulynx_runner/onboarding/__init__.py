"""What helps with a first profile and a first connection: the template, the schema and the console."""
