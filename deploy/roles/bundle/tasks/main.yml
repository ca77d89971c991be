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

- name: Send it to the box's memory
  ansible.builtin.copy:
    src: "{{ bundle_packed.stdout }}"
    dest: /run/beatsync-bundle.zip
    mode: "0600"
  changed_when: false
