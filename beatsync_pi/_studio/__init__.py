"""What is done with hindsight or with no hardware: replay, reports, notation, simulation."""
