"""Users' own what-if projections."""
