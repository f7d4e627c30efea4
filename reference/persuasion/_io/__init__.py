"""Reading and writing: inputs, files, JSON formats, and results as text. Not public."""
