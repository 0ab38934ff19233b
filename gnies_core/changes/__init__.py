"""What each treatment changed, from the design alone: no graph, and no compiled code.

`strata` sorts the rows by what they may be compared with, `regression` estimates the changes,
`variances` says how noisy they are, `mixture` how probable, and `table` puts them together.
"""
