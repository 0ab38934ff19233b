"""What each treatment changed, as sentences, a table and plots for a paper.

All start from `gnies_core.changes.table.Changes`, and return plain text or script-free SVG.
"""
