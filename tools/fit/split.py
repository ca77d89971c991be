"""Which of the stage's drummers may be fitted or tuned on. The benchmarks read this too."""

TUNING_DRUMMERS = ("d1", "d3", "d5")  # the others are kept for checking
