"""What the box may know of a song beforehand: its chart, and what rehearsals taught."""
