---
- name: Go back to the release that was in use before
  hosts: all
  gather_facts: false
  become: true
  roles:
    - role: release
      vars:
        release_action: [rollback]
