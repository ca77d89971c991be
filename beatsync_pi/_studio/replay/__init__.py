"""The live engine run on recordings, and what is learnt from that."""
