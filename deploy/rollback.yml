---
- name: Go back to the release that was in use before
  hosts: all
  gather_facts: false
  become: true
  vars:
    # It exits with 1 for a mistake in a file, and with 2 if it is too old to have the flag.
    rollback_is_unprepared: >-
      {{ rollback_prepared.rc not in [0, 1, 2] or 'Traceback' in rollback_prepared.stderr }}
  tasks:
    # A release that shows a new fault is refused, and a key that it does not know is one.
    - name: Hide from the older release the keys that it does not know
      ansible.builtin.command: timeout --kill-after=5 300 /usr/local/bin/beatsync check --prepare-rollback
      register: rollback_prepared
      changed_when: "'hidden from older releases' in rollback_prepared.stdout"
      failed_when: false

    - name: Go back
      block:
        # A stopped box has no faults to compare with, so the older release may play from the last
        # good copies, and say so.
        - name: Stop a release that is too broken for that, unless a song is playing
          ansible.builtin.shell: | # noqa: command-instead-of-module
            set -e
            beatsync-release at-rest
            systemctl stop beatsync.service
          when: rollback_is_unprepared | bool
          changed_when: true

        - name: Switch to the release before
          ansible.builtin.import_role:
            name: release
          vars:
            release_action: [rollback]

      always:
        - name: Never leave the box stopped
          ansible.builtin.command: systemctl start --no-block beatsync.service # noqa: command-instead-of-module
          when: rollback_is_unprepared | bool
          changed_when: false
