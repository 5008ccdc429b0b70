"""The static site: an atlas of the warehouse that works from a folder, with no network."""
