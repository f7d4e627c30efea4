"""The third step of a case's way: holding the reply against the paper."""
