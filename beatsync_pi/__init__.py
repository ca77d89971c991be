"""BeatSync Pi keeps a DAW on a live drummer's beat and bar.

The public interface is the `beatsync` command and the files it reads and writes. Every module
here is internal, which is what the leading underscores say.
"""
