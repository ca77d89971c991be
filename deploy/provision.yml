---
- name: Make a Raspberry Pi a BeatSync box
  hosts: all
  gather_facts: false
  become: true
  roles:
    - bundle
    - box
    - release
