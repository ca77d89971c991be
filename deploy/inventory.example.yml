---
# Copy this to inventory.yml.
all:
  vars:
    ansible_user: drummer # the user that you made in Raspberry Pi Imager
  hosts:
    stage:
      ansible_host: beatsync.local # or 10.55.0.1, over the USB cable
      beatsync_hat: hifiberry-dacplusadcpro
      beatsync_link: false # true installs Ableton Link, which is under the GPL
    spare:
      ansible_host: beatsync-spare.local
      beatsync_hat: codec-zero
