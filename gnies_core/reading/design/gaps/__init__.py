"""Missing values: the rows that they cost, and the rules that fill them."""
