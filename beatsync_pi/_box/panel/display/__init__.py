"""From the box's status to the OLED. Only this package needs Pillow and luma."""
