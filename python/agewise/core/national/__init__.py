"""Offices' and users' tables, checked against demography and put on the grid, a place at a time.

`series` reads one measure, `endings` finds the open age and `absences` judges rows that are not
there. `dates` moves counts to calendar years, and `places` takes a place through all of them.
"""
