"""From what users hold to exact numbers in a known order. Nothing here is part of the paper."""
