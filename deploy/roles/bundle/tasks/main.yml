---
- name: Pack the checkout
  delegate_to: localhost
  become: false
  ansible.builtin.command:
    argv:
      - "{{ ansible_playbook_python }}"
      - "{{ playbook_dir }}/bundle.py"
      - "{{ bundle_checkout }}"
      - "{{ playbook_dir }}/../build/bundles"
      - --wheels={{ bundle_wheels }}
      - --link={{ beatsync_link | default(false) | bool | ternary('yes', 'no') }}
  register: bundle_packed
  changed_when: false

# With numpy and scipy it is about 60 MB, which may be more than a small Pi's /run may hold.
- name: Make room for a bundle of wheels, until the next boot
  ansible.builtin.command: mount -o remount,size=50% /run # noqa: command-instead-of-module
  when: bundle_wheels | length > 0
  changed_when: false

- name: Send it to the box's memory
  ansible.builtin.copy:
    src: "{{ bundle_packed.stdout }}"
    dest: /run/beatsync-bundle.zip
    mode: "0600"
  changed_when: false
