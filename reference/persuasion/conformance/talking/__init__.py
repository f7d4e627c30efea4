"""The second step of a case's way: putting its request to a program, and reading the reply."""
