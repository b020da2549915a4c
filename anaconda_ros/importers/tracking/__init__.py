"""The steps from a tracks file to numbers: `table` finds its rows and columns, and `cells` and `times` read them."""
