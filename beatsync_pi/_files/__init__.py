"""The files that the box reads and writes. Import each module itself: some load numpy."""
