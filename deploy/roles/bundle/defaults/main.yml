---
bundle_checkout: "{{ playbook_dir }}/.."
# A folder of wheels built for the box, which then needs neither a compiler nor the internet.
bundle_wheels: ""
