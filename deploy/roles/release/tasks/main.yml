---
# As a unit of its own, so that it ends in order even if the connection drops.
- name: Switch releases
  ansible.builtin.shell: |
    said=$(mktemp)
    systemd-run --quiet --wait --collect --property "StandardOutput=file:$said" \
      /usr/local/sbin/beatsync-release {{ release_action | map('quote') | join(' ') }}
    status=$?
    cat "$said"
    rm "$said"
    exit $status
  register: release_switched
  changed_when: release_switched.stdout is match('changed')

- name: Say what happened
  ansible.builtin.debug:
    msg: "{{ release_switched.stdout }}"
