"""The fertility that projections use: a place's own, or a borrowed age pattern."""
