"""The process beside the engine: footswitches, OLED, set list, soundcheck and `beatsync ctl`."""
