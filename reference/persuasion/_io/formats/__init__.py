"""The one definition of each JSON format. Its output, its reader and its schema follow from it.

A format is a `Record` (record.py), whose members say how they are spelt (spellings.py). To add a
key, add a line to its record, with a default so that saved files stay valid, and run
`persuade export specs`.
"""
