"""From bytes to cells: archives, encodings, separators, numbers, ages and sexes."""
