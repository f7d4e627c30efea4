"""The first step of a case's way: making it."""
