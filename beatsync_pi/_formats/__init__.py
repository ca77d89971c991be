"""What is read and written. Import each module itself: some load numpy."""
