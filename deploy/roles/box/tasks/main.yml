---
- name: Require a HAT that has a profile
  vars:
    box_hats: >-
      {{ query('fileglob', playbook_dir ~ '/../firmware/hats/*.conf')
         | map('basename') | map('splitext') | map('first') | sort }}
  ansible.builtin.assert:
    that: beatsync_hat | default('') in box_hats
    fail_msg: "Set beatsync_hat to one of: {{ box_hats | join(', ') }}"
    quiet: true

- name: Unlock the root, unless a song is playing, and list the packages that it lacks
  vars:
    box_wanted: "{{ box_packages + ([] if bundle_wheels else box_build_packages) }}"
  ansible.builtin.shell: | # noqa: command-instead-of-module
    set -e
    [ ! -e /usr/local/sbin/beatsync-release ] || beatsync-release at-rest >/dev/null
    mount -o remount,rw /
    mount -o remount,rw /boot/firmware
    for package in {{ box_wanted | map('quote') | join(' ') }}; do
      [ "$(dpkg-query -Wf '${db:Status-Status}' "$package")" = installed ] || echo "$package"
    done
  register: box_lacks
  changed_when: false

- name: Change the root
  block:
    - name: Install the packages
      ansible.builtin.apt:
        name: "{{ box_lacks.stdout_lines }}"
        update_cache: true
        install_recommends: false
        lock_timeout: 300
      when: box_lacks.stdout_lines | length > 0

    # The release comes first, so that no unit is ever enabled without one. The firmware comes last,
    # so that a card with no room is left as it was.
    - name: Install the factory release, plan the data area, and install the firmware
      ansible.builtin.shell: |
        set -e
        unpacked=$(mktemp -d)
        trap 'rm -rf "$unpacked"' EXIT
        python3 -m zipfile --extract /run/beatsync-bundle.zip "$unpacked"
        mkdir -p /opt/beatsync
        sh "$unpacked/firmware/bin/beatsync-release" factory /run/beatsync-bundle.zip
        sh "$unpacked/firmware/bin/data-area" plan
        bash "$unpacked/firmware/install" / {{ beatsync_hat | quote }}
        systemd-sysusers beatsync.conf
        [ -z "$SUDO_USER" ] || usermod --append --groups beatsync "$SUDO_USER"
        for file in /data/settings/.last-good/*.toml; do
          [ ! -f "$file" ] || install --compare --mode 644 "$file" /opt/beatsync/settings
        done
        for name in setlists songs; do
          live=/data/settings/$name spare=/opt/beatsync/settings/$name
          if [ -d "$live" ] && ! diff --brief --recursive "$live" "$spare" >/dev/null 2>&1; then
            rm -rf "$spare"
            cp --recursive --no-preserve=mode "$live" "$spare"
          fi
        done
      register: box_installed
      changed_when: box_installed.stdout is search('^changed', multiline=true)

  always:
    - name: Lock the root again, if it is a box's and nothing holds it open
      ansible.builtin.shell: | # noqa: command-instead-of-module
        sync
        findmnt --fstab --options ro / || exit 0
        mount -o remount,ro /boot/firmware
        mount -o remount,ro / || echo "it takes a reboot"
      register: box_locked
      changed_when: false

- name: Erase a data area that is beyond repair
  ansible.builtin.command: /usr/local/lib/beatsync/bin/data-area erase
  when: box_erase_damaged_data | bool
  changed_when: true

- name: Start afresh with what has changed
  when: box_installed is changed or 'reboot' in box_locked.stdout or box_erase_damaged_data | bool
  block:
    - name: Refuse if a song has begun meanwhile
      ansible.builtin.command: beatsync-release at-rest
      changed_when: false

    - name: Reboot
      ansible.builtin.reboot:
        reboot_timeout: 1800

    - name: Send the bundle again, which was in memory
      ansible.builtin.import_role:
        name: bundle

- name: Wait for the box to be ready, with its data area
  ansible.builtin.shell: | # noqa: command-instead-of-module
    set -e
    timeout 300 systemctl start beatsync.service
    mountpoint /data
  changed_when: false
