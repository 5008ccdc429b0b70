"""How much input is accepted. Each limit is many times a full WPP release."""

FILE_BYTES = 16 * 2**30
EXPANDED_BYTES = 32 * 2**30
# Real tables compress 3 to 30 times. Small files are exempt, as they cannot do harm.
EXPANSION_RATIO = 200
EXPANSION_EXEMPT_BYTES = 32 * 2**20
EXPANSION_EXEMPT_CELLS = 1_000_000
# PC-Axis and JSON-stat files are held in memory.
DOCUMENT_BYTES = 256 * 2**20
ARCHIVE_MEMBERS = 50_000
ARCHIVE_DEPTH = 2
ROWS = 200_000_000
LINE_CHARACTERS = 1_000_000
