"""A user's own what-if projections."""
