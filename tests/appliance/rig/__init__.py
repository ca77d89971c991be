"""`make test-appliance`: the real playbooks and units, on a real kernel, in QEMU."""
