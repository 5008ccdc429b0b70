"""What `import agewise` offers. Heavy libraries are imported only when a call needs them."""
