"""The fertility that each place uses, its own or borrowed, and our forecast of it."""
