---
- name: Install this checkout beside the running release, and switch to it
  hosts: all
  gather_facts: false
  become: true
  roles:
    - bundle
    - release
