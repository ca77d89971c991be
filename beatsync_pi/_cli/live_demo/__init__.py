"""`beatsync demo --live`: a simulated drummer at the real pedal, in real time."""
