"""The engine process of the live pedal. Import each module itself: the capture helper loads few."""
