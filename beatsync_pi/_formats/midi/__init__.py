"""Standard MIDI Files, and which drum each note is."""
