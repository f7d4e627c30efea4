"""What Algorithm 1 runs inside. This is ours, and none of it is in the paper.

`hook` marks the subroutines, `subroutines` names their replacements, and `supervisor` makes each
call of a run. `findings` is what a run returns, and `stepping` shows it one subroutine at a time.
"""
