---
- name: Go back to the release that was in use before
  hosts: all
  gather_facts: false
  become: true
  pre_tasks:
    # A release that shows a new fault is refused, and a key that it does not know is one. The
    # oldest releases lack this flag, and have nothing to hide.
    - name: Hide from the older release the keys that it does not know
      ansible.builtin.command: /usr/local/bin/beatsync check --prepare-rollback
      register: rollback_prepared
      changed_when: "'hidden from older releases' in rollback_prepared.stdout"
      failed_when: false
  roles:
    - role: release
      vars:
        release_action: [rollback]
