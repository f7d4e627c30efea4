"""How far a pass from `persuade check` can be trusted. docs/checking.md has the figures."""
