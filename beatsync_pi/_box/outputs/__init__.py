"""Where the clock goes. Each output has a DAW profile and a `Sink`."""
