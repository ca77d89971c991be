"""The processes of the live pedal. Import each module itself: the helper processes load few."""
