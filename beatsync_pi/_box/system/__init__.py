"""The operating system: time, priority, child processes, systemd and MIDI ports."""
