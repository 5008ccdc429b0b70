"""Recognise, download and read files. Readers know formats and no demography."""
