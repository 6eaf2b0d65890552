"""The reader's steps: cells, table, roles, values. Each reads headers and units alike."""
