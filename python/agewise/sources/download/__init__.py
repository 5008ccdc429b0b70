"""Find files on a publisher's server, and keep copies of them."""
