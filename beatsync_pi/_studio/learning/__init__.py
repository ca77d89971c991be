"""Learning a song from rehearsals."""
