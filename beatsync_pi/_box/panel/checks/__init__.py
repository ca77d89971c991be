"""The guided checks: soundcheck and latency calibration."""
