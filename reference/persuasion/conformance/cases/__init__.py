"""The first step of a case's way: making it, and making it smaller once it fails."""
