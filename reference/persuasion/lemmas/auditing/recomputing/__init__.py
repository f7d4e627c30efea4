"""What `audit` works out for itself, so that it takes nothing on the run's word.

These modules state the paper's formulas and steps a second time, on purpose: a slip in
`persuasion.algorithms` or in the simulated world would go unseen if the audit shared it. What they
check is certain, or all but certain, so a violation here is a bug, whatever δ is.
"""
