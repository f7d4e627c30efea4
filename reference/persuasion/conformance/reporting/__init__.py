"""The last step of a case's way: the report, and the files that describe the kit."""
