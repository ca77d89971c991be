---
- name: Fetch the logs
  hosts: all
  gather_facts: false
  become: true
  vars:
    beatsync_logs: "{{ playbook_dir }}/logs"
  tasks:
    - name: Read the journal and the state of the box
      ansible.builtin.shell: |
        set -x
        exec 2>&1
        beatsync-release list
        beatsync ctl status
        beatsync doctor
        beatsync check
        df -h / /data
        systemctl --failed
        journalctl --output short-monotonic --lines 20000 --no-pager
      register: report
      changed_when: false

    - name: Save them on this computer
      delegate_to: localhost
      become: false
      block:
        - name: Make the folder
          ansible.builtin.file:
            path: "{{ beatsync_logs }}"
            state: directory
            mode: "0700"

        - name: Write the file
          ansible.builtin.copy:
            content: "{{ report.stdout }}\n"
            dest: "{{ beatsync_logs }}/{{ inventory_hostname }}-{{ now(fmt='%Y%m%d-%H%M%S') }}.log"
            mode: "0600"
