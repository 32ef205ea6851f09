"""Limits on files. Those on boxes and shipments are the solver's."""

MAX_FILE_BYTES = 64 * 2**20
MAX_UNPACKED_BYTES = 512 * 2**20
MAX_ROWS = 1_000_000
MAX_COLUMNS = 1_000
MAX_CELLS = 20_000_000
MAX_NAME_LENGTH = 500
MAX_FAULTS = 1_000
