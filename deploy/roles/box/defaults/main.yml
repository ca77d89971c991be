---
box_packages: [alsa-utils, fdisk, libatomic1, polkitd, python3-pip]
box_build_packages:
  [build-essential, libasound2-dev, pkg-config, python3-dev, python3-lgpio, python3-rtmidi]
box_erase_damaged_data: false
