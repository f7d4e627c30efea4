"""Child processes: talking to somebody else's program, and leaving nothing of it running."""
