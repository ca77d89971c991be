---
release_action: [update, /run/beatsync-bundle.zip]
